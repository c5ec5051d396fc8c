// Leads a person through the acceptance test of the rig.
import { get, onSubmit, pause, post, within } from "./api.js";
import { byId, element, number, words, write } from "./screen.js";
import { showSteering } from "./steering.js";

const PATH = "/api/v1/bench/acceptance";
const [LOOK_MS, STEERING_MS] = [150, 30];
// A second tap must not answer the next question, which may move the frame.
const TOO_SOON_MS = 600;
const BADGES = { passed: "pass", failed: "fail", not_done: "warning" };
const [begin, trial] = [byId("begin"), byId("trial")];
let asked = { id: null, since: 0 };
let listed = "";

function showQuestion(question) {
  if ((question?.id ?? null) === asked.id) return;
  asked = { id: question?.id ?? null, since: performance.now() };
  trial.dataset.question = asked.id ?? "";
  byId("yes-no").hidden = !question || question.wants_a_number;
  byId("how-much").hidden = !question?.wants_a_number;
  trial.elements.number.value = "";
  // Enter must never agree to a stroke, so only a field gets the focus.
  if (question?.wants_a_number) trial.elements.number.focus();
  else document.activeElement.blur();
}

function showChecks(checks) {
  if (JSON.stringify(checks) === listed) return;
  listed = JSON.stringify(checks);
  byId("checks").hidden = !checks.length;
  const body = byId("checks").querySelector("tbody");
  body.replaceChildren();
  for (const { title, result, seen, advice } of checks) {
    const badge = element("span", words.results[result], `badge ${BADGES[result] ?? ""}`);
    const row = body.insertRow();
    for (const content of [badge, title, `${seen} ${advice ?? ""}`]) row.insertCell().append(content);
  }
}

function show(view) {
  begin.hidden = view.running;
  trial.hidden = !view.running;
  byId("ended").hidden = view.running || (view.accepted === null && !view.problem);
  write("verdict", view.problem ?? (view.accepted ? words.accepted : words.refused));
  byId("go-on")?.classList.toggle("primary", Boolean(view.accepted));
  byId("verdict").className = view.accepted ? "good" : "bad";
  for (const id of ["told", "to-do"]) write(id, view.told.join(" "));
  write("question", view.question?.text ?? (view.told.length ? "" : words.working));
  write("force", view.force_n === null ? "" : `${number(view.force_n, 0, 0)} ${words.units.N}`);
  const picture = `/static/pictures/${view.scene}.svg`;
  if (byId("scene").getAttribute("src") !== picture) byId("scene").src = picture;
  showSteering(view);
  // A dial's reading is asked for while the hand holds the load.
  if (view.question) byId("stage").classList.remove("steered");
  showQuestion(view.question);
  showChecks(view.checks);
}

onSubmit(begin, (fields) => post(PATH, fields));
onSubmit(trial, async ({ number: typed }, button) => {
  if (!asked.id || performance.now() - asked.since < TOO_SOON_MS) return;
  const question = asked.id;
  if (!byId("yes-no").hidden) await post(`${PATH}/answer`, { question, agreed: button.value === "true" });
  else if (button.value === "none") await post(`${PATH}/answer`, { question });
  else if (typed) await post(`${PATH}/answer`, { question, number: typed });
});
byId("halt").addEventListener("click", () => within(trial, () => post("/api/v1/bench/stop")));

while (true) {
  const view = await get(PATH).catch(() => null);
  byId("stage").classList.toggle("stale", !view);
  if (view) show(view);
  await pause(view?.load ? STEERING_MS : LOOK_MS);
}
