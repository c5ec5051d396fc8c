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

const SEPARATOR = "\x1d";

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

// A GS1 code has several fields. The lot's is 10 and the serial number's is 21; these have fixed lengths.
const FIXED = /^(?:00\d{18}|0[12]\d{14}|1[1-7]\d{6}|20\d\d|3[1-6]\d{8})+/;

function fromGs1(text) {
  const fields = text.replace(/^\][a-zA-Z]\d/, "").split(SEPARATOR).map((field) => field.replace(FIXED, ""));
  const wanted = document.activeElement.name === "lot" || document.activeElement.name === "q" ? "10" : "21";
  return fields.find((field) => field.startsWith(wanted))?.slice(2) ?? text.replaceAll(SEPARATOR, " ").trim();
}

// A scanner sends the separator as Ctrl+] or as Alt+029. The digits before the 9 are passed over.
function separatorIn({ code, ctrlKey, altKey }) {
  if (!(altKey && /^Numpad\d$/.test(code))) return ctrlKey && code === "BracketRight" ? SEPARATOR : null;
  return code === "Numpad9" ? SEPARATOR : "";
}

// Our own labels spell what is not ASCII as a web address does. Keys and values stay as they are.
function decoded(text) {
  if (text.includes(SEPARATOR)) return fromGs1(text);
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
  const separator = separatorIn(event);
  if (!event.key || ["Shift", "Control", "Alt"].includes(event.key) || separator === "") return;
  clearTimeout(silence);
  const ends = ["Enter", "Tab"].includes(event.key);
  const typed = separator ?? (event.repeat || event.ctrlKey || event.altKey || event.metaKey ? null : character(event));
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
