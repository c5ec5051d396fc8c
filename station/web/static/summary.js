// The end of a job: what it came to, its labels, and the offer to close its lot.
import { get, onSubmit, post, within } from "./api.js";
import { chooseJob } from "./choose.js";
import { describe } from "./jobs.js";
import { printLabel } from "./labels.js";
import { open as openPress, pressOf } from "./presses.js";
import { countsOf, gradeMark, progressOf } from "./progress.js";
import { button, byId, filled, joined, words, write } from "./screen.js";
import { show } from "./sheets.js";

const form = byId("summary");
// The large button has just been pressed for the closing check, and may well be pressed again.
const READING_TIME_MS = 2000;
let ended = null;
let shownAt = -Infinity;

export const isUnread = () => !(form.hidden && byId("press").hidden) && performance.now() - shownAt < READING_TIME_MS;

// With no quantity, nobody knows whether more parts will come.
export const isToBeClosed = () => !form.hidden && Boolean(ended.target) && byId("close-lot").matches(".primary:not([hidden])");
const announce = () => document.dispatchEvent(new Event("summary"));

// `unchecked` is how many parts waited for a check of the zero when the job was last seen.
export async function summarise(job, last, unchecked) {
  if (job.purpose !== "final") {
    shownAt = performance.now();
    const press = await pressOf(job).catch(() => null);
    return press ? openPress(press).catch(chooseJob) : chooseJob();
  }
  const checked = last?.kind === "zero" && last.outcome === "pass";
  open({ job, zero: checked ? "held" : unchecked ? "unchecked" : null });
}

// After a reload. It is forgotten once another job is begun or looked for.
export function resumeSummary() {
  if (sessionStorage.ended) open(JSON.parse(sessionStorage.ended));
  return Boolean(sessionStorage.ended);
}

function open({ job, zero }) {
  [ended, shownAt, sessionStorage.ended] = [job, performance.now(), JSON.stringify({ job, zero })];
  write("summary-title", joined(`${job.study ? words.study : words.lot} ${job.lot}`, job.recipe));
  write("summary-about", job.study ? words.study_left : "");
  for (const id of ["summary-counts", "summary-labels", "summary-short", "summary-qa", "summary-tests", "close-lot", "lot-closed"]) byId(id).hidden = true;
  byId("repeat").hidden = Boolean(job.study);
  show(form.id);
  if (!job.study) within(form, () => fillIn(job, zero));
}

async function fillIn(job, zero) {
  const [progress, lots, zeros] = await Promise.all([
    progressOf(job, true),
    get("/api/v1/bench/lots", { name: job.lot }),
    get("/api/v1/records", { kind: "zero", lot: job.lot, recipe: job.recipe, limit: 1000 }),
  ]);
  if (job !== ended) return;
  // A first try that the second put right was no move.
  const moved = zeros.items.some(({ flags, characteristics }, age) => (age === 0 || !flags.includes("drifted")) && characteristics.some((each) => !each.conforms));
  write("summary-about", words.ended[moved ? "moved" : zero] ?? joined(job.name, job.title));
  const counts = countsOf(progress);
  const done = counts.pass + counts.fail + counts.doubt;
  const lot = lots.find(({ name }) => name === job.lot);
  const toDo = lot?.takes_parts ? lot.to_do.filter((recipe) => recipe !== job.recipe) : [];
  for (const cell of form.querySelectorAll("[data-count]")) cell.textContent = counts[cell.dataset.count];
  form.querySelector(".doubt").hidden = !counts.doubt;
  byId("summary-counts").hidden = false;
  byId("summary-short").hidden = !(done < job.target && lot?.takes_parts) || toDo.length > 0;
  write("summary-short", filled(words.short, { done, all: job.target }));
  const forQa = [job.sample_failed && words.sample_failed, job.awaited && filled(words.awaited, { count: job.awaited })].filter(Boolean);
  write("summary-qa", forQa.join(" "));
  byId("summary-qa").hidden = !forQa.length;
  // A closed lot takes no more parts, so it is not offered while it lacks a test.
  byId("close-lot").hidden = !done || !lot?.takes_parts || toDo.length > 0;
  byId("close-lot").className = done < job.target || job.awaited ? "" : "primary";
  byId("summary-tests").hidden = !toDo.length;
  byId("summary-tests").lastElementChild.replaceChildren(...toDo.map((recipe) => button(recipe, () => goOn(recipe), "primary")));
  offerLabels(done, counts.fail, progress.grades);
  announce();
}

function goOn(id, how) {
  within(form, async () => {
    const recipe = await get("/api/v1/bench/recipe", { recipe: id });
    describe({ recipe, given: ended, trace: ended.trace }, how);
  });
}

const print = (wanted) => within(form, () => printLabel({ name: ended.lot, ...wanted }));

function offerLabels(done, fails, grades) {
  const labels = byId("summary-labels");
  const [lot, reject] = labels.children;
  const ofAGrade = (grade) => button([`${words.grade} `, gradeMark(grade), ` × ${grade.parts}`], () => print({ kind: "grade", grade: grade.name }));
  reject.hidden = !fails;
  labels.replaceChildren(lot, reject, ...grades.map(ofAGrade));
  labels.hidden = !done;
}

for (const label of form.querySelectorAll("[data-kind]")) label.addEventListener("click", () => print({ kind: label.dataset.kind }));

onSubmit(form, async () => {
  await post("/api/v1/lot/state", { name: ended.lot, state: "closed" });
  byId("close-lot").hidden = byId("summary-short").hidden = true;
  byId("lot-closed").hidden = false;
  announce();
});

byId("repeat").addEventListener("click", () => goOn(ended.recipe, { newLot: true }));
byId("next-job").addEventListener("click", chooseJob);
document.addEventListener("sheet", () => form.hidden && sessionStorage.removeItem("ended"));
