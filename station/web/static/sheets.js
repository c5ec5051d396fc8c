// The forms of the operator's page. They open in place of the verdict, so Stop is never covered.
import { Refusal, offer, onSubmit, post } from "./api.js";
import { closeKeyboard } from "./keyboard.js";
import { byId, filled, number, words, write } from "./screen.js";

// A reading older than this says little of the shop now.
const SAME_TEMPERATURES_MS = 3600 * 1000;
// A temperature beyond this is a typing mistake, so it is refused at once.
const HOTTEST_C = 80;
const sheets = [...document.querySelectorAll(".sheet")];

export const openSheet = () => sheets.find((sheet) => !sheet.hidden);

export function show(id) {
  if (openSheet()?.id === id) return;
  closeKeyboard();
  for (const sheet of sheets) sheet.hidden = sheet.id !== id;
  byId("stage").hidden = Boolean(id);
  const sheet = openSheet();
  if (sheet) sheet.querySelector(".error").textContent = "";
  (sheet?.matches("[tabindex]") ? sheet : (sheet?.querySelector("input:enabled") ?? byId("start"))).focus();
  document.dispatchEvent(new Event("sheet"));
}

function sendAndClose(form, send) {
  onSubmit(form, async (fields) => {
    await send(fields);
    // The next sheet may have opened meanwhile; it must stay.
    const next = openSheet() === form ? undefined : openSheet()?.id;
    form.reset();
    show(next);
  });
}

for (const sheet of sheets) sheet.addEventListener("reset", () => openSheet() === sheet && show());

const temperatures = byId("temperatures-form");
let lastTaken = null;

sendAndClose(temperatures, (fields) => {
  const slipped = ["block_c", "part_c"].find((name) => Math.abs(Number(String(fields[name]).replace(",", "."))) > HOTTEST_C);
  if (!slipped) return post("/api/v1/bench/temperatures", fields);
  temperatures[slipped].select();
  throw new Refusal("unlikely_value", filled(words.no_temperature, { value: fields[slipped] }));
});

// Offers the temperatures that this job needs typed, and says whether there are any.
export function offerTemperatures({ job, thermometer, last }) {
  if (last && last.block_c !== null) lastTaken = last;
  const recent = lastTaken && Date.now() - new Date(lastTaken.started_at) < SAME_TEMPERATURES_MS;
  byId("same-temperatures").hidden = thermometer || !recent;
  if (recent) write("same-temperatures", filled(words.same_temperatures, { block: number(lastTaken.block_c, 1, 2), part: number(lastTaken.part_c, 1, 2) }));
  offer(temperatures.block_c, !thermometer);
  offer(temperatures.part_c, !thermometer);
  offer(temperatures.soaked_h, Boolean(job?.has_soak));
  return Boolean(job?.has_temperatures && (job.has_soak || !thermometer));
}

byId("same-temperatures").addEventListener("click", () => {
  for (const name of ["block_c", "part_c"]) temperatures[name].value = number(lastTaken[name], 1, 2);
  temperatures.requestSubmit();
});

const alarmForm = byId("alarm-form");
let alarm = null;

export function showAlarm(open, others) {
  alarm = open;
  byId("alarm").hidden = !open || openSheet() === alarmForm;
  write("alarm", open ? `⚠ ${words.alarm}${others > 0 ? ` (+${others})` : ""}. ${open.message}` : "");
  write("alarm-text", open?.message ?? "");
  if (!open && openSheet() === alarmForm) show();
}

for (const usual of alarmForm.querySelectorAll("[data-fills]")) {
  usual.addEventListener("click", () => (alarmForm.elements[usual.dataset.fills].value = usual.textContent));
}
sendAndClose(alarmForm, (fields) => post(`/api/v1/alarms/${alarm.id}/answer`, fields));
