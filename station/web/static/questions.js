// What the bench asks during a cycle.
import { onSubmit, post, within } from "./api.js";
import { byId, words, write } from "./screen.js";
import { openSheet, show } from "./sheets.js";

const FORMS = { number: byId("question-form"), yes_no: byId("yes-no-form") };
// The next question comes in the same place, so a double tap must not answer it too.
const READING_TIME_MS = 600;
let asked = null;
let askedAt = 0;

export function ask(question) {
  byId("countdown").hidden = !(question?.seconds_left <= 120);
  if (question) write("seconds-left", String(question.seconds_left));
  if (question?.id === asked?.id) return;
  [asked, askedAt] = [question, performance.now()];
  if (Object.values(FORMS).includes(openSheet())) openSheet().reset();
  const form = FORMS[question?.expected];
  if (!form) return;
  write("question-unit", [words.value, words.units[question.unit] ?? question.unit].filter(Boolean).join(", "));
  write("question-limits", question.limits ? `${words.limits}: ${question.limits}` : "");
  form.querySelector("[data-back]").hidden = !question.can_go_back;
  show(form.id);
}

const isRead = () => performance.now() - askedAt >= READING_TIME_MS;

export function answer(value) {
  const meant = asked && (asked.expected === "number" || isRead());
  return meant ? post("/api/v1/bench/answer", { question: asked.id, value }) : null;
}

export const stepBack = () => (isRead() ? post("/api/v1/bench/back", { question: asked.id }) : null);

for (const form of Object.values(FORMS)) {
  onSubmit(form, async ({ value }) => {
    try {
      await answer(value);
    } catch (refusal) {
      // It must be typed again, not merely sent again.
      if (refusal.code === "unlikely_value") form.value.value = "";
      throw refusal;
    }
  });
  form.querySelector("[data-back]").addEventListener("click", () => within(form, stepBack));
}
