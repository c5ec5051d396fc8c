// How far the job has come, and the parts that a moved zero has put in doubt.
import { get, post } from "./api.js";
import { showRun } from "./run.js";
import { byId, draw, element, filled, words, write } from "./screen.js";

// QA may answer the findings, or decide on a part, while the bench stands still.
const AGAIN_MS = 30_000;

let wantedLast = null;
let askedAt = 0;
let moved = null;
let isWhole = false;

// A part that failed stays a fail here, though it passed later.
export function countsOf({ counts, overturned, in_doubt: doubt }) {
  const other = counts.invalid + counts.aborted + counts.interrupted;
  return { pass: counts.pass - overturned - doubt, fail: counts.fail + overturned, doubt, other };
}

const kindOf = (job) => (job.study ? "study" : job.purpose === "setup" ? "setup" : "part");

export const progressOf = (job, fresh = false) =>
  get("/api/v1/bench/progress", { lot: job.lot, recipe: job.recipe, kind: kindOf(job), check: job.check ?? "", fresh });

export const allMeasured = ({ state, job }) => isWhole && state === "ready" && job && !job.check && !job.awaited && !job.sample_failed;

export const needsNoMore = (bench) => allMeasured(bench) || (bench.state === "ready" && bench.job.sample_failed && !bench.job.awaited);

export const forgetProgress = () => (wantedLast = null);

export async function refreshProgress({ job, last, alarms, pieces }) {
  const wanted = JSON.stringify([job, last?.id, alarms, pieces]);
  const afterAPart = wantedLast && job && !["zero", "verification"].includes(last?.kind) && performance.now() - askedAt < AGAIN_MS;
  if (wanted === wantedLast && performance.now() - askedAt < AGAIN_MS) return;
  wantedLast = wanted;
  if (!afterAPart) await refreshMoved();
  const progress = job && (await progressOf(job).catch(() => null));
  if (wanted !== wantedLast) return;
  if (job && !progress) return forgetProgress();
  const counts = progress && countsOf(progress);
  // A set-up piece is no part of the lot, so it neither passes nor fails.
  const isCounted = counts && !job.blind && job.purpose !== "setup";
  for (const kind of ["pass", "fail", "doubt", "other"]) write(`count-${kind}`, isCounted ? String(counts[kind]) : "–");
  byId("doubt").hidden = !counts?.doubt;
  showGrades(progress?.grades ?? []);
  showRun(progress?.recent ?? [], progress?.doubted ?? [], job, alarms);
  showCoverage(job, job?.check ? pieces : progress ? progress.counts.pass + progress.counts.fail : 0);
}

async function refreshMoved() {
  askedAt = performance.now();
  moved = await get("/api/v1/bench/moved-zero").catch(() => moved);
  byId("moved").hidden = !moved;
  write("moved-text", moved?.message ?? "");
}

export const acknowledge = () => post("/api/v1/bench/acknowledge", { check: moved.check }).finally(refreshMoved);

export const gradeMark = ({ name, colour, colour_name: title }) => Object.assign(element("span", name, `grade ${colour}`), { title });

function showGrades(grades) {
  byId("grades").hidden = !grades.length;
  draw("grades", grades, () => grades.map((grade) => element("span", [gradeMark(grade), ` ${grade.parts}`])));
}

function showCoverage(job, done) {
  isWhole = done >= (job?.target || Infinity);
  byId("coverage").hidden = !job?.target;
  if (!job?.target) return;
  Object.assign(byId("done"), { max: job.target, value: done });
  const count = filled(words.so_far, { done, all: job.target });
  write("so-far", [done >= job.target && "✓", !job.check && job.target < job.quantity && `${words.sample}:`, count].filter(Boolean).join(" "));
}
