// The on-screen keyboard of the bench's PC. It opens when a finger touches a field; a screen
// that passes for a mouse has it switched on in the header.

const LAYOUTS = {
  en: ["1234567890-", "qwertyuiop/", "asdfghjkl_", "zxcvbnm,."],
  ru: ["1234567890-/", "йцукенгшщзхъ", "фывапролджэё", "ячсмитьбю,."],
  signs: ["1234567890-", "!@#$%^&*()/", "+=:;'\"?№«»", "<>[]{}\\|~`×"],
  digits: ["12345", "67890"],
};
const TITLES = { en: "ABC", ru: "АБВ", signs: "#+=" };
const FIELDS = "input:is([type=text], [type=search], [type=password], :not([type])):read-write";

const board = document.getElementById("keyboard");
const always = document.getElementById("keys-always");
const names = board && JSON.parse(board.dataset.names);
let field = null;
let layout = "en";
let capitals = false;
let byFinger = false;

const isAlwaysOn = () => localStorage.keyboard === "always";

export function openKeyboard(input) {
  const hasItsOwn = input.form?.querySelector(".keypad");
  if (!board || hasItsOwn || !(byFinger || isAlwaysOn())) return;
  if (input !== field) {
    field = input;
    const alphabet = localStorage.alphabet in LAYOUTS ? localStorage.alphabet : "en";
    input.dataset.mode ??= input.inputMode;
    layout = input.dataset.mode === "numeric" ? "digits" : alphabet;
    capitals = input.autocapitalize === "characters";
    // Or the system would open its keyboard over ours.
    input.inputMode = "none";
    draw();
  }
  board.hidden = false;
  document.body.classList.add("typing");
  input.scrollIntoView({ block: "nearest" });
}

export function closeKeyboard() {
  if (!board) return;
  [field, board.hidden] = [null, true];
  document.body.classList.remove("typing");
}

function key(text, action, { name = null, kind = "", pressed = null } = {}) {
  const made = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1, textContent: text });
  return Object.assign(made, { className: kind, ariaLabel: name, ariaPressed: pressed, onclick: action });
}

function draw() {
  const cased = (row) => [...(capitals ? row.toUpperCase() : row)];
  const rows = LAYOUTS[layout].map((row) => cased(row).map((sign) => key(sign, () => type(sign))));
  rows[0].push(key("⌫", erase, { name: names.delete, kind: "wide" }));
  rows[3]?.unshift(key("⇧", shift, { name: names.shift, kind: "wide", pressed: String(capitals) }));
  const forText = [
    ...Object.keys(TITLES).map((each) => key(TITLES[each], () => choose(each), { kind: "wide", pressed: String(each === layout) })),
    key("", () => type(" "), { name: names.space, kind: "space" }),
  ];
  rows.push([
    ...(layout === "digits" ? [] : forText),
    key(names.hide, closeKeyboard, { kind: "wide" }),
    key(names.enter, enter, { kind: "wide primary" }),
  ]);
  board.replaceChildren(...rows.map(() => document.createElement("div")));
  rows.forEach((keys, place) => board.children[place].append(...keys));
}

function shift() {
  capitals = !capitals;
  draw();
}

function choose(wanted) {
  layout = wanted;
  if (wanted !== "signs") localStorage.alphabet = wanted;
  draw();
}

function replace(text, start, end) {
  if (field.maxLength >= 0 && field.value.length - (end - start) + text.length > field.maxLength) return;
  field.setRangeText(text, start, end, "end");
  for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
}

const type = (sign) => replace(sign, field.selectionStart, field.selectionEnd);

function erase() {
  const { selectionStart: start, selectionEnd: end } = field;
  replace("", start < end ? start : Math.max(0, start - 1), end);
}

// Moves to the next empty required field, or else acts as the real Enter, which a page may cancel.
function enter() {
  const typed = field;
  const lacking = [...(typed.form?.querySelectorAll(FIELDS) ?? [])].find((each) => each.validity.valueMissing);
  if (lacking) return lacking.focus();
  closeKeyboard();
  const meant = typed.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true, cancelable: true }));
  // Users also press it just to close the keyboard, so it never chooses between, say, Release and Hold.
  const buttons = typed.form?.querySelectorAll("button:not([type])") ?? [];
  if (meant && buttons.length < 2) typed.form?.requestSubmit(buttons[0]);
}

if (board && always) {
  always.ariaPressed = String(isAlwaysOn());
  always.addEventListener("click", () => {
    localStorage.keyboard = isAlwaysOn() ? "touch" : "always";
    always.ariaPressed = String(isAlwaysOn());
  });
  // The field keeps the focus.
  board.addEventListener("mousedown", (event) => event.preventDefault());
  document.addEventListener("pointerdown", (event) => (byFinger = event.pointerType !== "mouse"), { capture: true });
  document.addEventListener("focusin", ({ target }) => field && target.matches(FIELDS) && openKeyboard(target));
  // Only once the tap is over, so that nothing moves under the finger. A page may open it again.
  document.addEventListener("click", ({ target }) => {
    const input = target.closest("label")?.control ?? target;
    if (input.matches(FIELDS)) openKeyboard(input);
    else if (!board.contains(target)) closeKeyboard();
  }, { capture: true });
}
