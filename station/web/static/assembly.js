// Selective assembly: no answer stays on show once what it answers has been changed.
import { onSubmit } from "./api.js";
import { pointer } from "./pointing.js";

const { sizes, fit: form } = document.forms;
const [fitted, refit] = ["fitted", "refit"].map((id) => document.getElementById(id));
const grades = new Map([...form.querySelectorAll("[data-grade]")].map((r) => [r.dataset.grade, r]));
const digits = { minimumFractionDigits: 3, maximumFractionDigits: 6, useGrouping: false };
const { format: mm } = new Intl.NumberFormat(document.documentElement.lang, digits);

sizes.elements.housing.select();
sizes.elements.scheme.addEventListener("change", () => sizes.submit());
sizes.addEventListener("input", () => document.getElementById("answer")?.remove());
form.addEventListener("input", clear);

const pointing = pointer(form, () => JSON.parse(form.dataset.roles), () => "fit");
onSubmit(form, async ({ file, any_pair = false, ...stated }) => {
  const counts = [...grades].map(([grade, row]) => `${grade}=${+row.querySelector("input").value}`);
  const query = Object.entries({ scheme: form.dataset.scheme, stock: counts, any_pair, ...stated });
  clear();
  form.inert = true;
  try {
    show(await pointing.send("/api/v1/assembly/fit", query));
  } finally {
    form.inert = false;
  }
});

function clear() {
  fitted.hidden = refit.hidden = true;
  for (const cell of form.querySelectorAll("[data-count]")) cell.textContent = "";
}

function show(fit) {
  for (const [grade, row] of grades) {
    for (const cell of row.querySelectorAll("[data-count]")) {
      cell.textContent = fit[cell.dataset.count][grade] ?? "";
    }
  }
  fitted.querySelector("output").value = `${fit.fitted} / ${fit.positions.length}`;
  fitted.querySelector("tbody").replaceChildren(...fit.positions.map(rowOf));
  fitted.hidden = false;
  refit.hidden = !fit.refit;
}

function rowOf({ id, housing_mm, journal_mm, pairing }) {
  const row = document.createElement("tr");
  const cells = [[id], [mm(housing_mm)], [mm(journal_mm)], ...cellsOf(pairing)];
  for (const content of cells) row.insertCell().append(...content);
  return row;
}

function cellsOf(pairing) {
  if (!pairing) return [[badge("fail", fitted.dataset.none)], []];
  const [upper, lower] = pairing.shells.map((g, place) => ((place && grades.get(`${g}_lower`)) || grades.get(g)).querySelector("span").cloneNode(true));
  const clearance = `${mm(pairing.clearance_min_mm)} … ${mm(pairing.clearance_max_mm)} `;
  const warning = pairing.in_range ? "" : badge("warning", fitted.dataset.outside);
  return [[upper, " + ", lower], [clearance, warning]];
}

function badge(kind, textContent) {
  return Object.assign(document.createElement("span"), { className: `badge ${kind}`, textContent });
}
