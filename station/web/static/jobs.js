// Beginning a job: its tooling, its lot and the lot's details.
import { get, offer, onSubmit, post, within } from "./api.js";
import { openKeyboard } from "./keyboard.js";
import { leavesUnchecked, open, pressOf, warnOf } from "./presses.js";
import { button, byId, element, filled, joined, words, write } from "./screen.js";
import { show } from "./sheets.js";

const form = byId("job-form");
const LOT_DETAILS = ["lot", "melt", "quantity", "customer", "order"];
// These tell one lot from the next, so a new lot never inherits them.
const OWN = ["lot", "melt"];
let chosen = null;

export function describe({ recipe, given = {}, trace = {}, awaited = 0 }, { newLot = false } = {}) {
  chosen = recipe;
  write("job-title", joined(recipe.id, recipe.name, recipe.method));
  byId("trace").replaceChildren(...recipe.trace.map((name) => traceField(name, trace[name])));
  for (const name of LOT_DETAILS) form[name].value = (newLot && OWN.includes(name) ? "" : given[name]) ?? "";
  offer(form.melt, recipe.needs_melt);
  offer(form.purpose, recipe.has_control_plan);
  form.purpose.value = awaited && !newLot ? "final" : "first_off";
  form.quantity.required = recipe.needs_quantity;
  offerTooling(recipe.tooling, given.tooling);
  for (const field of texts()) field.classList.toggle("carried", newLot && Boolean(field.value));
  byId("carried").hidden = !form.querySelector(".carried");
  show(form.id);
  sayWhyNot();
  const lacking = texts().find((field) => field.validity.valueMissing);
  (lacking ?? form.lot).focus();
  if (lacking) openKeyboard(lacking);
}

const texts = () => [...form.querySelectorAll("input:enabled")];

// The input has no name, so that a recipe's trace field cannot clash with a field of the form.
function traceField(name, value = "") {
  const input = Object.assign(element("input"), { maxLength: 64, autocomplete: "off", autocapitalize: "characters", value });
  return element("label", [name, input]);
}

// With several that fit, the operator says which is on the bench.
function offerTooling(tools, last) {
  offer(form.tooling, tools !== null);
  const usable = (tools ?? []).filter((tool) => !tool.problem).map((tool) => tool.id);
  const likely = usable.includes(last) ? last : usable.length === 1 ? usable[0] : "";
  const options = (tools ?? []).map(({ id, problem }) => Object.assign(new Option(problem ? `✕ ${id}` : id, id), { disabled: Boolean(problem) }));
  form.tooling.replaceChildren(...(likely ? [] : [new Option(usable.length ? "" : words.no_tooling, "")]), ...options);
  form.tooling.value = likely;
}

function sayWhyNot() {
  const tools = chosen.tooling ?? [];
  const named = ({ id, problem }) => (problem.includes(id) ? problem : `${id}: ${problem}`);
  form.querySelector(".error").textContent = tools.every((tool) => tool.problem) ? tools.slice(0, 2).map(named).join(" ") : "";
}

async function begin(fields) {
  const press = fields.purpose && (await pressOf({ lot: fields.lot.trim(), recipe: chosen.id }));
  if (leavesUnchecked(press, fields.purpose)) return open(press).then(() => warnOf(fields.purpose));
  const trace = Object.fromEntries([...byId("trace").children].map((label) => [label.textContent, label.control.value]));
  await post("/api/v1/bench/job", { ...fields, recipe: chosen.id, trace });
}

function askWhich(fields, lots) {
  const choice = (text, lot) => button(text, () => within(byId("alike"), () => begin({ ...fields, lot })));
  const closed = lots.filter((lot) => !lot.takes_parts).slice(0, 2).map(({ name }) => name).join(", ");
  write("alike-text", `${filled(words.alike, { typed: fields.lot })} ${closed && filled(words.closed_lots, { lots: closed })}`.trim());
  const open = lots.filter((lot) => lot.takes_parts).slice(0, 2);
  byId("alike-lots").replaceChildren(
    ...open.map(({ name, parts }) => choice(filled(words.use_lot, { lot: name, parts }), name)),
    choice(filled(words.make_lot, { lot: fields.lot }), fields.lot),
  );
  show("alike");
}

onSubmit(form, async (fields) => {
  const lot = fields.lot.trim();
  const alike = lot ? await get("/api/v1/bench/lots", { name: lot }) : [];
  if (alike.length && !alike.some(({ name }) => name === lot)) askWhich({ ...fields, lot }, alike);
  else await begin(fields);
});

// A scan fills its field and goes on to the next; only the operator begins the job.
export async function scanField(text) {
  const field = document.activeElement;
  if (!texts().includes(field)) return;
  texts().find((each) => !each.value)?.focus();
  // A recipe's label is never a lot's name.
  const offered = field === form.lot && (await get("/api/v1/bench/scan", { code: text }).catch(() => null));
  if (offered && !offered.lot) describe(offered);
}

form.addEventListener("input", ({ target }) => target.classList.remove("carried"));
// So that the first key replaces what the last lot had.
form.addEventListener("focusin", ({ target }) => target.matches(".carried") && target.select());
byId("retype").addEventListener("click", () => show(form.id));

// The field's last values are a tap away, so that a coil is not typed in two ways.
let lastValues = [];

async function offerValues(field) {
  const name = field === form.melt ? "melt" : byId("trace").contains(field) && field.closest("label").textContent;
  lastValues = name ? await get("/api/v1/bench/trace-values", { name }).catch(() => []) : [];
  if (document.activeElement === field) showValues(field, "");
}

function showValues(field, typed) {
  const take = (value) => {
    field.value = value;
    field.classList.remove("carried");
  };
  const fitting = lastValues.filter((value) => value.toUpperCase().includes(typed.toUpperCase())).slice(0, 8);
  byId("trace-values").replaceChildren(...fitting.map((value) => button(value, () => take(value))));
  byId("trace-values").hidden = !fitting.length;
}

form.addEventListener("focusin", ({ target }) => target.matches("input") && offerValues(target));
form.addEventListener("input", ({ target }) => target.matches("input") && showValues(target, target.value));
byId("trace-values").addEventListener("pointerdown", (event) => event.preventDefault());
