// The editor of recipes and tooling: reads the nested fields, and shows what they would give.
import { get, onSubmit, parsePage, post } from "./api.js";

const PAUSE_MS = 200;
const form = document.getElementById("editor");
const preview = document.getElementById("preview");
const root = form.querySelector("[data-control]");
const { shelf, chosen, replaces } = form.dataset;
const unsaved = document.getElementById("unsaved");
const place = `editor ${document.body.dataset.user} ${location.pathname}${location.search}`;
let { basedOn } = form.dataset;
let latest = 0;
let timer;
// Whether the preview is that of what is typed now.
let isShown = false;
// Until Save is pressed, an empty field is only one that has not been reached yet.
let triedToSave = false;

const membersOf = (node) => [...node.querySelectorAll(":scope > [data-control]")];
const typed = (node) => node.querySelector("input, select").value.trim() || undefined;

const READERS = {
  group(node) {
    // A field that does not apply to this row is hidden, and what it held goes with it.
    const entries = membersOf(node).filter((member) => member.checkVisibility()).map((member) => [member.dataset.key, read(member)]);
    const filled = entries.filter(([, value]) => value !== undefined);
    return filled.length || "required" in node.dataset ? Object.fromEntries(filled) : undefined;
  },
  rows: (node) => membersOf(node).map(read),
  tick: (node) => node.querySelector("input").checked,
  ticks: (node) => [...node.querySelectorAll(":checked")].map((box) => JSON.parse(box.value)),
  choice: (node) => typed(node) && JSON.parse(typed(node)),
  list: (node) => typed(node)?.split(/\s*;\s*/) ?? [],
};

const read = (node) => (READERS[node.dataset.control] ?? typed)(node);
const draft = () => ({ content: { ...read(root), ...JSON.parse(chosen) }, based_on: Number(basedOn) });

// The field of a dotted key, or the nearest group around it.
function fieldAt(path) {
  let node = root;
  for (const step of path.split(".")) {
    const next = membersOf(node).find((member, place) => (member.dataset.key ?? `${place}`) === step);
    if (!next) break;
    node = next;
  }
  return node;
}

function placeProblems() {
  for (const old of root.querySelectorAll("[data-about]")) old.remove();
  for (const input of root.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  for (const problem of preview.querySelectorAll("[data-about]")) {
    const field = fieldAt(problem.dataset.about);
    if (problem.dataset.code === "missing_key" && !triedToSave) problem.remove();
    else if (field !== root) {
      field.append(problem);
      field.querySelector(":scope > label > :is(input, select)")?.setAttribute("aria-invalid", "true");
    }
  }
}

async function refresh() {
  const mine = ++latest;
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(draft()) };
  const html = await fetch(`/setup/${shelf}/preview`, request).then((r) => r.ok && r.text()).catch(() => false);
  if (mine !== latest) return;
  preview.classList.toggle("stale", html === false);
  if (html === false) return;
  isShown = true;
  preview.replaceChildren(...parsePage(html).body.children);
  placeProblems();
}

// Until it is saved or cancelled, the form is kept in this browser as it stands.
function keep() {
  const values = [...root.querySelectorAll("input, select")].map((field) => (field.type === "checkbox" ? field.checked : field.value));
  localStorage.setItem(place, JSON.stringify({ html: root.innerHTML, values, basedOn }));
}

function takeUp() {
  const kept = JSON.parse(localStorage.getItem(place));
  if (!kept) return;
  root.innerHTML = kept.html;
  root.querySelectorAll("input, select").forEach((field, index) => (field[field.type === "checkbox" ? "checked" : "value"] = kept.values[index]));
  basedOn = kept.basedOn;
  unsaved.hidden = false;
}

// A colleague has saved meanwhile. What is typed stays, and can be saved over theirs.
async function offerToGoOn(refusal) {
  const { id } = draft().content;
  const [newest] = await get(`/api/v1/setup/${shelf}/versions`, { id });
  basedOn = newest.version;
  const overtaken = document.getElementById("overtaken");
  overtaken.hidden = false;
  overtaken.querySelector("a").href = `/setup/${shelf}/view?${new URLSearchParams({ id })}`;
  form.querySelector(".primary").textContent = form.dataset.saveAs.replace("{version}", basedOn + 1);
  throw refusal;
}

function refreshSoon() {
  keep();
  form.querySelector("[role=alert]").textContent = "";
  isShown = false;
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
}

function raise(row) {
  if (row.previousElementSibling.matches(".row")) row.after(row.previousElementSibling);
}

form.addEventListener("input", refreshSoon);
form.addEventListener("click", ({ target }) => {
  if ("add" in target.dataset) {
    const blank = target.previousElementSibling;
    blank.before(blank.content.cloneNode(true));
    blank.previousElementSibling.querySelector("input").focus();
  } else if ("remove" in target.dataset) target.closest(".row").remove();
  else if ("raise" in target.dataset) raise(target.closest(".row"));
  else return;
  refreshSoon();
});
// A version cannot be taken back, so Enter in a field does not make one.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});

onSubmit(form, async (_, button) => {
  triedToSave = true;
  try {
    const keptBack = button?.name === "draft";
    if (!isShown && !keptBack) {
      // The preview may have a question to ask first.
      clearTimeout(timer);
      await refresh();
      if (!form.reportValidity()) return;
    }
    const { id, changed } = await post(`/api/v1/setup/${shelf}`, { ...draft(), draft: keptBack, replaces: replaces || null });
    localStorage.removeItem(place);
    location.assign(`/setup/${shelf}/${keptBack && changed ? "draft" : "view"}?${new URLSearchParams({ id })}`);
  } catch (refusal) {
    if (refusal.code === "stale_version") await offerToGoOn(refusal);
    await refresh();
    const first = root.querySelector("[aria-invalid]");
    if (!first) throw refusal;
    first.focus();
  }
});
for (const link of document.querySelectorAll("[data-discards]")) link.addEventListener("click", () => localStorage.removeItem(place));
takeUp();
refresh();
