// The serial number: of the next part, or of the one whose questions are being answered.
import { post } from "./api.js";
import { byId, words, write } from "./screen.js";
import { openSheet, show } from "./sheets.js";

const field = byId("serial");
// While the bench asks about a part, a change of the field corrects that part's number.
let asking = false;
let correcting = false;
let corrected = Promise.resolve();

export const nextPart = () => ({ serial: field.value, ask_if_like_master: true, at_the_page: true });

// Tells the station in whose name, and for which part, the pedal works.
export const attend = () => post("/api/v1/bench/attend", nextPart()).catch(() => {});

export function setSerial(text) {
  field.value = text;
  return attend();
}

// `isNew` says that the page has just been loaded, or has found the station again.
export function followSerial(view, isNew) {
  asking = view.state === "measuring" && Boolean(view.question);
  if (isNew && !field.value) field.value = view.serial ?? "";
  if (isNew && !view.repeated) attend();
  write("repeated-text", view.repeated ?? "");
  if (Boolean(view.repeated) !== (openSheet()?.id === "repeated")) show(view.repeated ? "repeated" : undefined);
}

// After an invalid cycle the same part goes in again, so its number stays.
export function afterRecord(record) {
  const number = field.value.trim();
  const isItsNumber = correcting || record?.serial === number || record?.flags.includes("other_part");
  if (["pass", "fail"].includes(record?.outcome) && isItsNumber) field.value = "";
  correcting = false;
}

// One at a time, so that the last one typed is the last that the station hears.
export function serialChanged() {
  const serial = field.value.trim();
  if (!asking) return attend();
  correcting = true;
  const correct = () => serial && post("/api/v1/bench/serial", { serial });
  corrected = corrected.then(correct, correct);
  return corrected;
}

// Gives why a scan is not taken, if it is not. It may be the next part's, so it renames none.
export function takeScan(text, bench) {
  const ofAJob = text.startsWith("recipe=") || [bench.job.recipe, bench.job.lot].includes(text);
  if (asking && (bench.serial || ofAJob)) {
    field.value = bench.serial ?? "";
    return words.finish_this_part;
  }
  field.value = ofAJob ? "" : text;
  serialChanged().catch(() => {});
  return ofAJob ? words.not_a_serial : "";
}

byId("renumber").addEventListener("click", async () => {
  await attend();
  show();
  field.select();
});
