// Evaluates a study's file. No report stays on show once what it answers has been changed.
import { onSubmit, parsePage, within } from "./api.js";
import { drawCharts } from "./drawing.js";
import { pointer } from "./pointing.js";

const [form, shown, pdf] = ["study-file", "evaluated", "pdf"].map((id) => document.getElementById(id));
const nothingYet = [...shown.children];
let asked = null;

function clear() {
  [asked, pdf.hidden] = [null, true];
  shown.replaceChildren(...nothingYet);
}

form.addEventListener("input", clear);

const labels = JSON.parse(form.dataset.roles);
const ROLES = {
  grr: ["value", "part", "operator"], capability: ["value", "subgroup"], linearity: ["reference", "value"],
  attribute: ["part", "operator", "value", "reference"], uncertainty: ["first", "second"], comparability: ["first", "second"],
};
const kind = () => form.elements.kind.value;
const pointing = pointer(form, () => Object.fromEntries((ROLES[kind()] ?? ["value"]).map((key) => [key, labels[key]])), kind);

// Some studies take several columns of values, and have an option for each role.
function columnsAs(place, key) {
  if (["linearity", "attribute", "uncertainty", "comparability"].includes(kind())) return [["map", `#${place}=${key}`]];
  return key ? [[key === "value" ? "column" : key, `#${place}`]] : [];
}

onSubmit(form, async ({ file, ...options }) => {
  clear();
  const query = Object.entries({ ...options, name: file.name });
  const mine = (asked = { query, file });
  const html = await pointing.send("/studies/file", query, (response) => response.text(), columnsAs);
  if (mine !== asked) return;
  shown.replaceChildren(...parsePage(html).getElementById(shown.id).children);
  pdf.hidden = false;
  drawCharts(shown);
});

pdf.addEventListener("click", (event) => {
  event.preventDefault();
  within(form, async () => {
    const { query, file } = asked;
    const blob = await pointing.send("/api/v1/study-file/report", query, (response) => response.blob(), columnsAs);
    const download = file.name.replace(/(\.\w+)?$/, ".pdf");
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download }).click();
  });
});
