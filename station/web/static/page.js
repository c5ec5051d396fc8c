// What every page has: the language switch, signing out, forms that post, and charts.
import { call, follow, get, offer, onSubmit, pageAskedFor, parsePage, pause, post, within } from "./api.js";
import { drawCharts } from "./drawing.js";
import "./help.js";
import "./keeping.js";
import "./keyboard.js";
import "./scanner.js";

const YEAR_S = 365 * 24 * 3600;
const PATIENCE_MS = 10_000;

for (const button of document.querySelectorAll("[data-language]")) {
  button.addEventListener("click", () => {
    document.cookie = `language=${button.dataset.language}; path=/; max-age=${YEAR_S}; samesite=lax`;
    location.reload();
  });
}

document.getElementById("sign-out")?.addEventListener("click", async () => {
  // Or a live page would lose its session first, and send the next person back to itself.
  document.body.dataset.leaving = "yes";
  await call("DELETE", "/api/v1/sessions/current").catch((refusal) => {
    if (refusal.code === "not_signed_in") return;
    delete document.body.dataset.leaving;
    throw refusal;
  });
  location.assign("/sign-in");
});

for (const form of document.querySelectorAll("form[data-post]")) {
  onSubmit(form, async (fields, button) => {
    if (button?.dataset.asks && !confirm(button.dataset.asks)) return;
    const answer = await post(button?.dataset.post ?? form.dataset.post, { ...fields, ...correctedIn(form) });
    const then = form.dataset.then;
    if (then === "lot") location.assign(`/lot?${new URLSearchParams({ name: answer.name, station: answer.station })}`);
    else if (then === "report") openReport(answer.report ?? answer.number);
    else if (then) location.assign(then === "next" ? pageAskedFor() : then);
    else location.reload();
  });
}

const openReport = (number) => (number ? location.assign(`/nonconformance?${new URLSearchParams({ number })}`) : location.reload());

// The trace values that have been typed over.
function correctedIn(form) {
  const changed = [...form.querySelectorAll("[data-corrects]")].filter((field) => field.value !== field.defaultValue);
  const trace = changed.map((field) => ({ name: field.dataset.corrects, old: field.defaultValue, new: field.value }));
  return trace.length ? { trace } : {};
}

// A choice that brings the values of its form's other fields.
for (const choice of document.querySelectorAll("[data-fills]")) {
  choice.addEventListener("change", () => {
    const values = JSON.parse(choice.selectedOptions[0].dataset.values ?? "{}");
    for (const [name, value] of Object.entries(values)) choice.form[name].value = value ?? "";
  });
}

for (const recipe of document.querySelectorAll("[data-offers-tooling]")) {
  follow(recipe, () => within(recipe.form, async () => {
    const { tooling, station } = recipe.form;
    const asked = recipe.value;
    // Until the answer is here, the last recipe's tooling must not be sent.
    tooling.replaceChildren();
    if (!asked) return;
    const { tooling: tools, characteristics } = await get("/api/v1/bench/recipe", { recipe: asked, station: station?.value ?? "" });
    if (asked !== recipe.value) return;
    const options = (tools ?? []).map(({ id }) => new Option(id, id, false, id === tooling.dataset.chosen));
    tooling.replaceChildren(...(options.length ? options : [new Option(tooling.dataset.none, "")]));
    offer(tooling, tools !== null);
    recipe.form.characteristic?.replaceChildren(...Object.entries(characteristics).map(([name, label]) => new Option(label, name)));
  }));
}

for (const keypad of document.querySelectorAll(".keypad")) {
  keypad.addEventListener("pointerdown", (event) => {
    event.preventDefault(); // The field keeps the focus.
    const { key } = event.target.dataset;
    const form = keypad.closest("form");
    const field = form.querySelector("input[inputmode=none]:focus") ?? form.querySelector("input[inputmode=none]:enabled");
    if (key === undefined) return;
    // A refused value is left selected, to be typed over. Else keys work at the end, wherever a finger put the caret.
    const kept = field.selectionEnd - field.selectionStart === field.value.length ? "" : field.value;
    field.value = key ? kept + key : kept.slice(0, -1);
  });
}

// What was worked out from a form goes once that is changed.
for (const form of document.querySelectorAll("[data-outdates]")) {
  form.addEventListener("input", () => document.getElementById(form.dataset.outdates)?.remove());
}

// One customer's order must not stay for another's certificate.
for (const field of document.querySelectorAll("[data-clears]")) {
  const other = field.form[field.dataset.clears];
  field.addEventListener("input", () => other.value === other.defaultValue && (other.value = ""));
}

// A choice that needs no button.
document.addEventListener("change", ({ target }) => target.matches("[data-submits]") && target.form.requestSubmit());

// A field marked data-for is offered only while the form's data-shows choice has such a value.
for (const choice of document.querySelectorAll("[data-shows]")) {
  follow(choice, () => {
    for (const label of choice.form.querySelectorAll("[data-for]")) {
      offer(label.control, label.dataset.for.split(" ").includes(choice.value));
    }
  });
}

for (const all of document.querySelectorAll("[data-picks-all]")) {
  all.addEventListener("change", () => {
    for (const box of all.closest("table").querySelectorAll("tbody [type=checkbox]")) box.checked = all.checked;
  });
}

// A part of the page that is slow to work out, and comes after the rest.
for (const part of document.querySelectorAll("[data-later]")) {
  fetch(part.dataset.later, { redirect: "error" })
    .then((response) => (response.ok ? response.text() : Promise.reject()))
    .then((html) => (part.innerHTML = html), () => (part.firstElementChild.textContent = document.body.dataset.unreachable));
}

await drawCharts(document);

// A part of the page that is fetched again every so many milliseconds.
const live = document.querySelector("[data-refresh]");
while (live) {
  await pause(live.dataset.refresh);
  const asked = fetch(location.href, { signal: AbortSignal.timeout(PATIENCE_MS) });
  const html = await asked.then((response) => response.text()).catch(() => "");
  const fresh = parsePage(html).getElementById(live.id);
  live.classList.toggle("stale", !fresh);
  if (fresh && getSelection().isCollapsed) live.replaceChildren(...fresh.children);
}
