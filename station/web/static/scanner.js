// A scanner types as a US keyboard does, so under another layout "SN-1" would arrive as "ЫТ-1".
// Keystrokes too quick for a hand are read by their key codes, and announced as a `scan` event.
// Whoever cancels that event has dealt with the text, and the scanner's Enter then does nothing;
// its `undo` gives the field with the focus back what it held.

const MEAN_GAP_MS = 45;
// A longer pause begins another text. A wireless scanner may stumble for less.
const PAUSE_MS = 250;
// A scanner may be set to end with no key at all.
const SHORTEST = { ended: 2, unended: 5 };
const SIGNS = {
  Minus: "-_", Equal: "=+", BracketLeft: "[{", BracketRight: "]}", Backslash: "\\|", Semicolon: ";:", Quote: "'\"",
  Backquote: "`~", Comma: ",<", Period: ".>", Slash: "/?", Space: "  ", NumpadDecimal: "..",
};

let burst = { text: "", from: 0, to: -Infinity, dealtWith: false };
let silence = null;

function character(event) {
  const { code, key, shiftKey } = event;
  // A program that types for a scanner gives the character, and holds no Shift.
  const capital = shiftKey || (key !== key.toLowerCase() && !event.getModifierState("CapsLock"));
  if (/^Key[A-Z]$/.test(code)) return capital ? code[3] : code[3].toLowerCase();
  const signs = /^Digit\d$/.test(code) ? code[5] + ")!@#$%^&*("[code[5]] : SIGNS[code];
  return signs?.[Number(shiftKey || key === signs[1])] ?? (key.length === 1 ? key : null);
}

const isQuick = ({ text, from, to }) => to - from < MEAN_GAP_MS * text.length;

// Our own labels spell what is not ASCII as a web address does. Keys and values stay as they are.
function decoded(text) {
  try {
    return text.includes("=") ? text : decodeURIComponent(text);
  } catch {
    return text;
  }
}

function announce(shortest, ending) {
  const [text, field, { before }] = [decoded(burst.text), document.activeElement, burst];
  const undo = () => before.field === field && field.matches("input") && (field.value = before.value);
  const isPrivate = field.type === "password" && !("scans" in field.dataset);
  if (burst.text.length < shortest || !isQuick(burst) || isPrivate) return;
  if (field.matches("input:is([type=text], [type=search], [data-scans], :not([type])):read-write")) {
    field.value = text;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  burst.text = "";
  burst.dealtWith = !document.dispatchEvent(new CustomEvent("scan", { cancelable: true, detail: { text, ending, undo } }));
}

function onStroke(event) {
  // A field that the browser fills in sends a stroke with no key.
  if (!event.key || event.key === "Shift") return;
  clearTimeout(silence);
  const ends = ["Enter", "Tab"].includes(event.key);
  const typed = event.repeat || event.ctrlKey || event.altKey || event.metaKey ? null : character(event);
  if (event.timeStamp - burst.to > PAUSE_MS || !(ends || typed)) burst = { text: "", dealtWith: false };
  // Enter or a space would press whichever button has the focus.
  const presses = [" ", "Enter"].includes(event.key) && event.target.matches("button, a, summary");
  if (presses && burst.text && isQuick({ ...burst, to: event.timeStamp })) event.preventDefault();
  if (!burst.text) Object.assign(burst, { from: event.timeStamp, before: { field: event.target, value: event.target.value } });
  burst.to = event.timeStamp;
  if (typed) {
    [burst.text, burst.dealtWith] = [burst.text + typed, false];
    silence = setTimeout(announce, PAUSE_MS, SHORTEST.unended, null);
  } else if (ends) {
    announce(SHORTEST.ended, event.key);
    burst.text = "";
    if (burst.dealtWith) event.preventDefault();
  }
}

document.addEventListener("keydown", onStroke, { capture: true });
