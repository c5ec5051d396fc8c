// The operator's page: shows the bench's state, and makes the large button do the next thing.
import { post } from "./api.js";
import { chooseJob, scanJob } from "./choose.js";
import { showVerdict } from "./display.js";
import { closeHelp } from "./help.js";
import { scanField } from "./jobs.js";
import { closeKeyboard } from "./keyboard.js";
import { listenToKeys } from "./keys.js";
import { printLabel } from "./labels.js";
import { follow } from "./live.js";
import { showPicture } from "./picture.js";
import { acknowledge, allMeasured, forgetProgress, needsNoMore, refreshProgress } from "./progress.js";
import { nextForPress } from "./presses.js";
import { answer, ask, stepBack } from "./questions.js";
import { button, byId, draw, element, joined, number, words, write } from "./screen.js";
import { afterRecord, attend, followSerial, nextPart, serialChanged, setSerial, takeScan } from "./serial.js";
import { offerTemperatures, openSheet, show, showAlarm } from "./sheets.js";
import { showSteering } from "./steering.js";
import { isToBeClosed, isUnread, resumeSummary, summarise } from "./summary.js";

const JOB_SHEETS = ["choose", "job-form", "alike", "summary", "press", "approval"];
const BOUNCE_MS = 600;

let bench = null; // null while the station is lost
let before = null; // as it was last seen
let refusal = "";
let lastPress = {};
let wantsOneMore = false;
let isWarned = false;
let cycleKey = newKey();

function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

const busy = () => ["zeroing", "measuring"].includes(bench?.state);

// A serial number in its field says too that one more part is meant.
const isDone = () => Boolean(bench) && needsNoMore(bench) && !wantsOneMore && !byId("serial").value;
const endJob = () => post("/api/v1/bench/job/end");

// The label of the large button and what it does; no action means that it must wait.
function next() {
  if (words.remote) return [words.start, null];
  if (bench?.can_reset && !busy()) return [words.reset, () => post("/api/v1/bench/reset")];
  if (bench?.question?.expected === "done") return [words.continue, () => answer(true)];
  switch (bench?.state) {
    case "no_job":
      if (openSheet()?.id === "job-form") return [words.begin, () => fill("job-form")];
      if (isToBeClosed()) return [words.close_lot, isUnread() ? null : () => fill("summary")];
      if (nextForPress()) return [nextForPress()[1], isUnread() ? null : nextForPress()[2]];
      return [words.choose_job, isUnread() ? null : chooseJob];
    case "needs_temperatures":
      return [words.temperatures, offerTemperatures(bench) ? () => fill("temperatures-form") : null];
    case "needs_action":
      return [words.alarm, () => fill("alarm-form")];
    case "needs_zero":
      return [bench.ending ? words.check_zero : words.set_zero, () => cycle("zero")];
    case "needs_verification":
      return [words.verify, () => cycle("verify")];
    case "ready":
      if (bench.repeated) return [words.start, null];
      return isDone() ? [words.end_job, endJob] : [words.start, () => cycle("measure")];
    default:
      return [words.start, null];
  }
}

function fill(id) {
  if (openSheet()?.id === id) byId(id).requestSubmit();
  else show(id);
}

async function cycle(kind, said = {}) {
  show();
  const body = kind === "measure" ? { ...nextPart(), ...said } : {};
  try {
    // Presses share a key until one is answered, so the station runs only one cycle for them.
    await post(`/api/v1/bench/${kind}`, body, { "Idempotency-Key": cycleKey });
  } finally {
    cycleKey = newKey();
  }
}

async function act(action) {
  refusal = "";
  try {
    await action();
  } catch (error) {
    refusal = ["busy", "serial_known"].includes(error.code) ? "" : error.message;
  }
  render();
}

function guidance() {
  if (!bench) return [words.lost, words.lost_hint];
  if (!bench.job && isToBeClosed()) return [words.lot_complete, refusal];
  if (!bench.job && nextForPress()) return [nextForPress()[0], refusal];
  if (bench.repeated) return [words.same_part, refusal];
  const [instruction, hint] = allMeasured(bench) && isDone() ? [words.all_measured, ""] : [bench.instruction, bench.hint];
  return [instruction, refusal || words.remote || hint];
}

function render() {
  const [label, action] = next();
  write("start", label);
  byId("start").classList.toggle("zero", [words.set_zero, words.check_zero].includes(label));
  byId("start").classList.toggle("standard", label === words.verify);
  byId("start").ariaDisabled = String(!action);
  document.body.classList.toggle("lost", !bench);
  const alarming = !bench || Boolean(refusal) || ["blocked", "needs_action"].includes(bench.state);
  byId("guide").className = `guide ${alarming ? "alarm" : busy() ? "busy" : bench.state}`;
  const [instruction, hint] = guidance();
  write("instruction", instruction);
  write("hint", hint);
  // Measured in the large type, which the new className above has just restored.
  byId("guide").classList.toggle("long", byId("said").offsetHeight > byId("guide").clientHeight);
  renderButtons();
  showSteering(bench);
  if (bench?.load) closeKeyboard();
  // Nothing may hide a cycle, or the bar of a manual frame.
  if (busy() || bench?.load) closeHelp();
  // Stop is on this page only.
  document.querySelector(".top").inert = busy() && !words.remote;
  if (!bench) return;
  renderFacts();
  renderLamps();
  renderAwaited();
  byId("reaction").hidden = !bench.reaction;
  write("reaction", bench.reaction ?? "");
  showAlarm(bench.alarms.at(-1), bench.alarms.length - 1); // An old one must not hide a new one.
  renderStandard();
}

// After a stop, checking the zero is the way on.
const canCheck = () => ["ready", "needs_verification"].includes(bench.state) || bench.blockers[0]?.code === "out_of_control";

function markAsTwin(id, isTwin) {
  Object.assign(byId(id), isTwin ? { ariaHidden: "true", tabIndex: -1 } : { ariaHidden: null, tabIndex: 0 });
}

function renderButtons() {
  const job = busy() || words.remote ? null : bench?.job;
  byId("temperatures").disabled = !(job && offerTemperatures(bench));
  byId("check").disabled = !(job && bench.ending) && !(job?.has_zero && canCheck());
  // A check that is complete has no more work to keep.
  byId("end").disabled = !job || Boolean(job.check && bench.pieces >= job.target);
  byId("step-back").hidden = !(bench?.question?.expected === "done" && bench.question.can_go_back) || Boolean(words.remote);
  // While the large button ends the job or closes the lot, a keyboard or a screen reader needs no second one.
  markAsTwin("end", job && isDone());
  markAsTwin("close-lot", bench && !bench.job && isToBeClosed());
  byId("one-more").hidden = !(job && isDone());
  byId("enlarge").disabled = ![undefined, "picture-sheet"].includes(openSheet()?.id) || busy();
  // A second tap on End job must not skip the closing check.
  write("check", bench?.ending ? words.end_unchecked : words.check_zero);
  write("end", bench?.ending ? words.keep_working : words.end_job);
}

function renderFacts() {
  const { job, temperatures: taken } = bench;
  const parts = job ? [job.purpose !== "final" && joined(job.purpose_name, Object.values(job.trace)[0]), `${words.lot} ${job.lot}`, job.recipe, job.tooling] : [];
  write("job", parts.filter(Boolean).join("  ·  "));
  write("temperatures", taken ? `${number(taken.block_c, 1, 1)} / ${number(taken.part_c, 1, 1)} °C` : "°C");
  byId("serial").placeholder = words.serial[Number(Boolean(job?.needs_serial))];
  const force = number(bench.force_n, 0, 0);
  write("force", job?.load_n ? `${force} / ${number(job.load_n, 0, 0)}` : force);
  const readings = job?.blind ? [] : Object.values(bench.readings_mm);
  write("reading", readings.map((mm) => number(mm)).join(" / ") || "–");
}

function renderLamps() {
  const lamp = ({ name, well }) => element("li", [name, element("span", `: ${words.well[Number(well)]}`, "unseen")], well ? "well" : "unwell");
  draw("lamps", bench.lamps, () => bench.lamps.map(lamp));
}

function renderAwaited() {
  const serials = words.remote ? [] : (bench.job?.awaited_serials ?? []);
  byId("awaited").hidden = !serials.length || Boolean(openSheet());
  draw("awaited-serials", serials, () => serials.map((serial) => button(serial, () => setSerial(serial))));
}

// Until the first verdict, the job's own card says this.
const untested = () => bench.last && bench.notices.find(({ code }) => code === "not_commissioned");

function renderStandard() {
  const notice = bench.notices.find(({ code }) => ["no_standard", "standard_unsigned"].includes(code)) ?? untested();
  // A sheet, and a banner of more weight, need the room.
  const crowded = openSheet() || document.querySelector(".banner:is(#moved, #reaction, #alarm, #awaited):not([hidden])");
  byId("standard").hidden = !notice || Boolean(crowded);
  write("standard-text", notice?.message ?? "");
  byId("keep").hidden = !bench.could_keep || Boolean(words.remote);
}

function update(view) {
  const isNew = !bench;
  bench = view;
  offerTemperatures(view);
  if (view.state !== before?.state || Boolean(view.job) !== Boolean(before.job)) enter(view);
  if (view.question?.id !== before?.question?.id) refusal = "";
  if (view.last?.id !== before?.last?.id) onRecord(view.last);
  if (!words.remote) {
    ask(view.question);
    followSerial(view, isNew);
  }
  before = view;
  showVerdict(view);
  showPicture(view);
  if (!busy()) refreshProgress(view).then(render);
  render();
}

function onRecord(record) {
  wantsOneMore = false;
  // Nothing may hide a verdict.
  if (record && before) closeKeyboard();
  if (openSheet()?.id === "picture-sheet") show();
  if (before) afterRecord(record);
}

function enter(view) {
  refusal = "";
  isWarned = false;
  if (words.remote) return;
  if (!view.job) {
    byId("serial").value = "";
    if (before?.job) summarise(before.job, view.last, before.unchecked);
    else if (!openSheet() && !resumeSummary()) chooseJob();
    return;
  }
  sessionStorage.removeItem("ended");
  if ((busy() && !view.question) || JOB_SHEETS.includes(openSheet()?.id)) show();
  // The sheet never opens by itself over a verdict. In that case the large button opens it.
  if (view.state === "needs_temperatures" && offerTemperatures(view) && !view.last) show("temperatures-form");
}

function onScan(event) {
  const { text, undo } = event.detail;
  // A gauge that types is as quick as a scanner.
  if (!bench || words.remote || openSheet()?.id === "question-form") return;
  if (bench.job) return scanSerial(event);
  event.preventDefault();
  if (openSheet()?.id === "job-form" && !text.startsWith("recipe=")) return scanField(text);
  undo();
  scanJob(text);
}

// Takes a scanned serial wherever the focus is; otherwise the next part would get the last one's.
function scanSerial(event) {
  const { text, undo } = event.detail;
  const hadTheFocus = document.activeElement === byId("serial");
  if (!hadTheFocus) undo();
  if (openSheet()?.id === "picture-sheet") show();
  refusal = takeScan(text, bench);
  if (refusal || !hadTheFocus) event.preventDefault();
  render();
}

function onPress(id, action) {
  byId(id).addEventListener("click", (event) => {
    if (lastPress.id !== id || event.timeStamp - lastPress.at >= BOUNCE_MS) {
      lastPress = { id, at: event.timeStamp };
      act(action);
    }
    if (!openSheet()) byId("start").focus();
  });
}

const resume = ({ recipe, tooling, lot, melt, trace, study, purpose }) =>
  study ? post("/api/v1/bench/study", { study }) : post("/api/v1/bench/job", { recipe, tooling, lot, melt, trace, purpose });
// This button checks the zero at any other time, so one tap on it may be habit.
function endUnchecked() {
  if (!isWarned) {
    isWarned = true;
    throw new Error(words.really_unchecked);
  }
  return post("/api/v1/bench/job/end", { unchecked: true });
}

const stop = () => act(() => post("/api/v1/bench/stop"));

onPress("start", () => next()[1]?.());
onPress("temperatures", () => show("temperatures-form"));
onPress("alarm", () => busy() || show("alarm-form"));
onPress("end", () => (bench.ending ? resume(bench.job) : endJob()));
onPress("check", () => (bench.ending ? endUnchecked() : post("/api/v1/bench/check")));
onPress("one-more", () => (wantsOneMore = true));
onPress("step-back", stepBack);
onPress("same-part", () => cycle("measure", { same_part: true }));
onPress("other-part", () => cycle("measure", { same_part: false }));
onPress("enlarge", () => show(openSheet() ? undefined : "picture-sheet"));
onPress("acknowledge", acknowledge);
onPress("keep", () => post("/api/v1/bench/check-standard"));
onPress("reject-label", () => printLabel({ kind: "reject", name: bench.last.lot, record: bench.last.id }));
document.addEventListener("scan", onScan);
document.addEventListener("sheet", render);
document.addEventListener("presses", render);
document.addEventListener("summary", render);
byId("serial").disabled = Boolean(words.remote);
byId("serial").addEventListener("change", () => act(serialChanged));
byId("serial").addEventListener("input", () => {
  if (!busy()) attend();
  render();
});
// The page is about to go, and its Stop button with it.
addEventListener("signedout", () => navigator.sendBeacon("/api/v1/bench/stop"));
// Stop acts on pointerdown, since a hurried finger may slide off the button before it lifts.
byId("stop").addEventListener("pointerdown", stop);
byId("stop").addEventListener("click", (event) => event.detail === 0 && stop());

listenToKeys(stop, openSheet);

follow(update, () => {
  bench = null;
  forgetProgress();
  render();
});
