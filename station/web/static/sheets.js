// The forms of the operator's page. They open in place of the verdict, so Stop is never covered.
import { onSubmit, post } from "./api.js";
import { byId, words, write } from "./display.js";

const sheets = [...document.querySelectorAll(".sheet")];

export const openSheet = () => sheets.find((sheet) => !sheet.hidden);

export function show(id) {
  if (openSheet()?.id === id) return;
  for (const sheet of sheets) sheet.hidden = sheet.id !== id;
  byId("stage").hidden = Boolean(id);
  (openSheet()?.querySelector("select, input:not([hidden]), button") ?? byId("start")).focus();
}

for (const sheet of sheets) {
  sheet.addEventListener("reset", () => {
    sheet.querySelector(".error").textContent = "";
    show();
  });
  sheet.querySelector(".keypad")?.addEventListener("pointerdown", (event) => {
    event.preventDefault(); // The field keeps the focus.
    const { key } = event.target.dataset;
    const field = sheet.querySelector("input:focus") ?? sheet.querySelector("input");
    if (key !== undefined) field.value = key ? field.value + key : field.value.slice(0, -1);
  });
}

const job = byId("job-form");

function offerTooling() {
  const tools = JSON.parse(job.recipe.selectedOptions[0]?.dataset.tools ?? "null");
  const options = (tools ?? []).map((id) => new Option(id, id));
  job.tooling.replaceChildren(...(options.length ? options : [new Option(words.no_tooling, "")]));
  job.tooling.disabled = job.tooling.parentElement.hidden = tools === null;
}

job.recipe.addEventListener("change", offerTooling);
job.addEventListener("reset", () => setTimeout(offerTooling));
offerTooling();

for (const [form, path] of [[job, "job"], [byId("temperatures-form"), "temperatures"]]) {
  onSubmit(form, async (fields) => {
    await post(`/api/v1/bench/${path}`, fields);
    // The next sheet may have opened meanwhile; it must stay.
    const next = openSheet() === form ? undefined : openSheet()?.id;
    form.reset();
    show(next);
  });
}

const answer = byId("question-form");
let asked = null;

export function ask(question) {
  if (question) write("seconds-left", String(question.seconds_left));
  if (question?.id === asked?.id) return;
  asked = question;
  if (openSheet() === answer) answer.reset();
  if (!question) return;
  write("question-unit", [words.value, words.units[question.unit] ?? question.unit].filter(Boolean).join(", "));
  show(answer.id);
}

onSubmit(answer, ({ value }) => post("/api/v1/bench/answer", { question: asked.id, value }));
