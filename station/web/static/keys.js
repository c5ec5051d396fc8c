// The keyboard of the operator's page. A scanner is a keyboard too, and a key may stick or
// chatter, so only a single keystroke after a pause may move the frame or answer a question.
import { byId } from "./screen.js";

const PAUSE_MS = 400;
// Longer than a scanner takes between two characters.
const FOLLOWER_MS = 150;

let lastStrokeAt = -Infinity;
let pending = null;

function unlessMoreFollow(action, ms) {
  pending = setTimeout(action, ms);
}

function onControl(event, alone, sheet) {
  const { key, target } = event;
  const answer = sheet?.querySelector(`[data-answer-key="${CSS.escape(key)}"]`);
  if (answer) {
    if (alone) unlessMoreFollow(() => answer.click(), FOLLOWER_MS);
  } else if (["Enter", " "].includes(key)) {
    if (target === document.body && !sheet) byId("start").focus();
    if (!target.matches("#start, [data-answer-key]")) return;
    event.preventDefault();
    if (alone) target.click();
  } else if (key.length === 1 && !sheet && !event.ctrlKey && !event.metaKey) {
    byId("serial").value = "";
    byId("serial").focus();
  }
}

// A scanner ends with one Enter or two; the large button takes the focus when they are over.
function onSerialEntered(event) {
  event.preventDefault();
  const serial = event.target;
  serial.select();
  unlessMoreFollow(() => document.activeElement === serial && byId("start").focus(), PAUSE_MS);
}

export function listenToKeys(stop, openSheet) {
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const alone = event.timeStamp - lastStrokeAt >= PAUSE_MS;
    const writes = key.length === 1 || key === "Enter";
    if (writes) lastStrokeAt = event.timeStamp;
    clearTimeout(pending);
    if (key === "Escape") stop();
    else if (event.repeat && writes) event.preventDefault();
    else if (key === "Enter" && target === byId("serial")) onSerialEntered(event);
    else if (!target.matches("input, select")) onControl(event, alone, openSheet());
  });
}
