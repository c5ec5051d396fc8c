// The presses that share this bench: which is due, and what can be done about each.
import { get, onSubmit, post, within } from "./api.js";
import { asDrawn, button, byId, draw, element, filled, joined, number, words, write } from "./screen.js";
import { openSheet, show } from "./sheets.js";

const AGAIN_MS = 5000;
const sheet = byId("press");
const approval = byId("approval");
let presses = [];
let shown = null;
let warned = null;
let doubtedCount = null;

const same = (one, other) => one.lot === other.lot && one.recipe === other.recipe;
const nameOf = (press) => joined(...Object.values(press.trace), press.lot);
const toneOf = (press) => (press.overdue || press.state === "held" ? "late" : press.unapproved.length ? "waits" : press.state);

export async function refreshPresses() {
  presses = await get("/api/v1/presses", { station: words.station });
  byId("presses").hidden = !presses.length || Boolean(byId("choose").q.value.trim());
  draw("press-rows", presses, () => presses.map(row));
  document.dispatchEvent(new Event("presses"));
}

setInterval(() => openSheet()?.id === "choose" && refreshPresses().catch(() => {}), AGAIN_MS);

// What the top line says of a press, with the large button's label and action; or nothing.
export function nextForPress() {
  const due = openSheet()?.id === "choose" && !byId("presses").hidden && presses.find((press) => press.overdue);
  if (due) return [filled(words.check_due, { press: nameOf(due) }), words.begin_check, () => takeUp(due)];
  if (openSheet() === approval) return [words.get_approval, words.approve, () => approval.requestSubmit()];
  if (openSheet() !== sheet) return null;
  const after = (work) => () => within(sheet, () => withTheCount(work));
  if (shown.reaction) return [words.react, words.reacted, after(back)];
  if (shown.state === "needs_approval") return [words.get_approval, words.approve, after(() => askForApproval(shown))];
  return shown.last && shown.last.count === null ? [words.enter_count, words.carry_on, after(back)] : null;
}

function row(press) {
  const about = [element("b", nameOf(press)), element("span", press.recipe), element("i", press.standing)];
  const main = button(about, () => within(byId("choose"), () => takeUp(press)), `press ${toneOf(press)}`);
  const more = Object.assign(button("⋯", () => within(byId("choose"), () => open(press))), { ariaLabel: filled(words.more_of, { press: nameOf(press) }) });
  main.dataset.lot = press.lot;
  return element("div", [main, more], "press-row");
}

// Does what a press most likely wants: its patrol check, or its approval.
export function takeUp(press) {
  if (press.state === "running") return begin(press, "patrol");
  return press.state === "needs_approval" ? askForApproval(press) : open(press);
}

const begin = ({ recipe, tooling, lot }, purpose) => post("/api/v1/bench/job", { recipe, tooling, lot, purpose });

// Gives nothing if the lot has no run of that recipe under way.
export async function pressOf(job) {
  await refreshPresses();
  return presses.find((press) => same(press, job));
}

export async function open(press) {
  const pieces = press.last ? await piecesOf(press, press.last) : [];
  shown = press;
  warned = null;
  write("press-title", joined(nameOf(press), press.recipe));
  write("press-standing", press.reaction ?? press.standing);
  byId("press-standing").className = `standing ${press.reaction ? "late" : toneOf(press)}`;
  byId("press-last").hidden = byId("press-count").hidden = !press.last;
  sheet.count.disabled = !press.last;
  sheet.count.value = press.last?.count ?? "";
  if (press.last) write("press-result", joined(words.purposes[press.last.purpose], hour(press.last.started), words.results[press.last.result]));
  byId("press-pieces").replaceChildren(...pieces);
  byId("press-actions").replaceChildren(...actionsOf(press));
  show(sheet.id);
}

const hour = (time) => new Date(time).toLocaleTimeString(document.documentElement.lang, { hourCycle: "h23", timeStyle: "short" });

async function piecesOf({ lot, station }, check) {
  const { items } = await get("/api/v1/records", { lot, station, check: check.id });
  const judged = items.filter(({ outcome }) => ["pass", "fail"].includes(outcome)).reverse();
  // The drawing's own size leads, where the verdict is on something that stands for it.
  const leading = ({ characteristics }) => characteristics.find(({ name }) => name === "outside_diameter") ?? characteristics[0];
  const pieces = judged.map((record) => {
    const { value, attribute, inches } = asDrawn(leading(record));
    return element("span", `${words.symbols[record.outcome]} ${attribute ? "" : inches ? number(value, 4, 5) : number(value, 3, 3)}`, record.outcome === "pass" ? "good" : "bad");
  });
  const { lower, upper, attribute } = judged.length ? asDrawn(leading(judged[0])) : { attribute: true };
  return attribute ? pieces : [...pieces, element("small", `${words.limits}: ${number(lower)} … ${number(upper)}`, "muted")];
}

function actionsOf(press) {
  const action = (text, work, className) => button(text, () => within(sheet, () => withTheCount(work)), className);
  const noted = (stopped) => () => note({ stopped });
  const actions = press.purposes.map((purpose) => action(words.purposes[purpose], () => beginIfMeant(press, purpose)));
  if (press.unapproved.length) actions.unshift(action(words.approve, () => askForApproval(press), "primary"));
  if (["running", "needs_approval"].includes(press.state)) actions.push(action(words.press_stopped, noted(true)));
  if (press.state === "stopped") actions.unshift(action(words.press_runs, noted(false), "primary"));
  if (press.state === "finished") actions.unshift(action(words.close_lot, () => close(press), "primary"));
  return actions;
}

// Whatever is tapped next, a count that was typed is kept.
async function withTheCount(work) {
  const count = sheet.count.value.trim();
  if (count && count !== String(shown.last?.count)) {
    // A count that is too high would bar every later one.
    const thisCount = `${shown.last.id} ${count}`;
    if (count > (shown.quantity ?? Infinity) && thisCount !== doubtedCount) {
      doubtedCount = thisCount;
      throw new Error(filled(words.count_over, { count, quantity: shown.quantity }));
    }
    await post("/api/v1/lot/press", { name: shown.lot, check: shown.last.id, count });
    shown.last.count = Number(count);
  }
  await work();
}

export const leavesUnchecked = (press, purpose) => ["running", "stopped"].includes(press?.state) && ["setup", "first_off"].includes(purpose);

export function warnOf(purpose) {
  warned = purpose;
  sheet.querySelector(".error").textContent = filled(words.no_last_off, { purpose: words.purposes[purpose] });
}

const beginIfMeant = (press, purpose) => (leavesUnchecked(press, purpose) && warned !== purpose ? warnOf(purpose) : begin(press, purpose));

async function note(said) {
  await post("/api/v1/lot/press", { name: shown.lot, ...said });
  back();
}

async function close({ lot, station }) {
  await post("/api/v1/lot/state", { name: lot, station, state: "closed" });
  back();
}

async function askForApproval(press) {
  const pieces = await Promise.all(press.unapproved.map((check) => piecesOf(press, check)));
  shown = press;
  write("approval-title", joined(words.purposes.first_off, nameOf(press), press.recipe));
  byId("approval-pieces").replaceChildren(...pieces.flat());
  approval.password.value = "";
  show(approval.id);
}

const back = () => document.dispatchEvent(new Event("choose"));

onSubmit(sheet, () => withTheCount(back));
onSubmit(approval, async (fields) => {
  approval.password.value = "";
  await post("/api/v1/bench/first-off", { name: shown.lot, ...fields });
  back();
});
byId("all-presses").addEventListener("click", back);
byId("not-approved").addEventListener("click", () => within(approval, () => open(shown)));
