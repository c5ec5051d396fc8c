// Sends a file of recipes or tooling: first to see what it would change, then to store it.
import { onSubmit, reloadParts } from "./api.js";
import { pointer } from "./pointing.js";

const form = document.getElementById("upload");
const [status, foreseen] = ["[role=status]", ".foreseen"].map((each) => form.querySelector(each));
const { roles, shelf, ...words } = form.dataset;
const pointing = pointer(form, () => JSON.parse(roles), () => shelf);
const filled = (text, counts) => text.replace(/\{(\w+)\}/g, (_, name) => counts[name]);
const node = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

function clear() {
  foreseen.hidden = true;
  status.textContent = "";
}

form.addEventListener("input", clear);

onSubmit(form, async ({ file, step, ...stated }) => {
  clear();
  const query = Object.entries({ name: file.name, preview: step !== "store", ...stated });
  const answer = await pointing.send("/api/v1/setup/upload", query);
  const changed = answer.filter((each) => each.changed);
  const fresh = changed.filter((each) => each.version === 1).length;
  const counts = { fresh, revised: changed.length - fresh, changed: changed.length, same: answer.length - changed.length };
  if (step === "store") await showStored(filled(stated.draft ? words.drafted : words.done, counts));
  else showForeseen(changed, filled(words.foreseen, counts));
});

function showForeseen(changed, summary) {
  status.textContent = summary;
  const rows = changed.toSorted((one, other) => other.changes.length - one.changes.length).map(({ id, version, limits, changes, lots }) => {
    const row = document.createElement("tr");
    const touched = lots.length ? [filled(words.lots, { lots: lots.slice(0, 10).join(", "), count: lots.length })] : [];
    row.append(node("td", id), node("td", `v${version}`), node("td", limits), node("td", [...changes, ...touched].join("\n")));
    return row;
  });
  foreseen.querySelector("tbody").replaceChildren(...rows);
  foreseen.hidden = !rows.length;
}

async function showStored(summary) {
  await reloadParts(["shelf", "drafts", "devices"]);
  form.reset();
  status.textContent = summary;
}
