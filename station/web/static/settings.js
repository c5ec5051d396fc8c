// A page of the settings: reads its tables, tries them, and saves them.
import { get, onSubmit, pause, post, within } from "./api.js";

const form = document.getElementById("settings");
const [outcome, tryButton, discard] = ["outcome", "try", "discard"].map((id) => document.getElementById(id));
const path = `/api/v1/settings/${form.dataset.page}`;
const [LOOK_MS, LIVE_MS, MOVED_MS, UNATTENDED_MS] = [300, 700, 15_000, 600_000];
let { basedOn } = form.dataset;
const place = () => `settings ${document.body.dataset.user} ${location.href} ${basedOn}`;
let trying = Promise.resolve();
let touchedAt = Date.now();

const tableOf = (node) => node.parentElement.closest("[data-table], form");
const own = (table, selector) => [...table.querySelectorAll(selector)].filter((node) => tableOf(node) === table);
const isOn = (table) => own(table, "[data-switch]")[0]?.checked ?? true;
const controlOf = (field) => field.querySelector("input, select");

function textOf(field) {
  if (field.matches(".ticks")) return [...field.querySelectorAll(":checked")].map((box) => box.value).join("; ");
  const { type, value } = controlOf(field);
  return type === "password" ? value : value.trim();
}

function read(table) {
  const fields = own(table, "[data-key]").filter((field) => !field.hidden);
  const tables = own(table, "[data-table]").filter(isOn);
  return Object.fromEntries([...fields.map((field) => [field.dataset.key, textOf(field)]), ...tables.map((inner) => [inner.dataset.table, read(inner)])]);
}

// A table shows its fields if it is switched on, and of those the ones that its kind has a use for.
function showWhatApplies() {
  for (const table of form.querySelectorAll("section[data-table]")) {
    own(table, "[data-body]")[0].hidden = !isOn(table);
    const [first, ...others] = own(table, "[data-only-for]");
    const kind = first && (textOf(first) || controlOf(first).dataset.usual);
    for (const field of others) field.hidden = !field.dataset.onlyFor.split(" ").includes(kind);
  }
}

// The table or field that a dotted key begins with, and the rest of that key.
function named(key, table = form) {
  const nameOf = (node) => node.dataset.table ?? node.dataset.key;
  const inner = own(table, "[data-table], [data-key]").find((node) => new RegExp(`^${nameOf(node).replace(/\W/g, "\\$&")}(\\.|: |$)`).test(key));
  if (!inner) return [table, key];
  const rest = key.slice(nameOf(inner).length).replace(/^(\.|: )/, "");
  return "table" in inner.dataset ? named(rest, inner) : [inner, rest];
}

function titleOf(node) {
  const title = "key" in node.dataset ? node.querySelector("span")?.firstChild : own(node, "h2")[0];
  return title?.textContent.trim().replace(/ \*/, "");
}

function byLabel(message, table = form) {
  const [node, rest] = named(message, table);
  if (node === table) return message;
  const titles = [node, tableOf(node)].filter((each) => each !== table).map(titleOf).filter(Boolean).reverse();
  return titles.length ? [...titles, rest].join(": ") : message;
}

async function send(address) {
  for (const old of form.querySelectorAll("[aria-invalid]")) old.ariaInvalid = null;
  try {
    return await post(address, { content: read(form), based_on: basedOn });
  } catch (refusal) {
    const [node] = named(refusal.message);
    if ("key" in node.dataset) {
      controlOf(node).ariaInvalid = "true";
      node.closest("details")?.setAttribute("open", "");
    }
    refusal.message = byLabel(refusal.message);
    throw refusal;
  }
}

async function tryOnce() {
  const { findings, ports } = await send(`${path}/try`).catch((refusal) => {
    for (const line of form.querySelectorAll(".finding-line")) line.textContent = "";
    throw refusal;
  });
  const list = document.getElementById("ports");
  // Replacing them would close an open list.
  if (Object.keys(ports).join() !== [...list.options].map((each) => each.value).join()) {
    list.replaceChildren(...Object.entries(ports).map(([name, about]) => new Option(about, name)));
  }
  for (const line of form.querySelectorAll(".finding-line")) {
    const table = tableOf(line);
    const found = findings.find(({ subject }) => named(subject)[0] === table);
    line.textContent = found ? `${found.ok ? "✓" : "✕"} ${byLabel(found.text, table)}` : "";
    line.classList.toggle("ok", Boolean(found?.ok));
  }
}

const isLive = () => tryButton?.ariaPressed === "true";

// The bench can take no job while its devices are tried, so this does not go on unattended.
async function followDevices() {
  while (true) {
    if (Date.now() - touchedAt > UNATTENDED_MS) tryButton.ariaPressed = "false";
    if (isLive() && !document.hidden) await (trying = within(form, tryOnce));
    await pause(LIVE_MS);
  }
}

async function awaitTheRestart() {
  const { web } = read(form);
  const began = Date.now();
  while (true) {
    await pause(LOOK_MS);
    const now = await get(path).catch(() => null);
    if (now && now.start !== form.dataset.start) return location.assign((!now.undone && form.dataset.then) || location.pathname);
    // A page cannot ask at another port, so it goes there once the old one has stayed silent.
    if (web && !now && Date.now() - began > MOVED_MS) {
      return location.assign(`${web.certificate_file ? "https" : "http"}://${location.hostname}:${web.port || 8080}${location.pathname}`);
    }
  }
}

function showOutcome(which) {
  outcome.textContent = form.dataset[which];
  outcome.className = which === "unsaved" ? "bad" : "good";
  discard.hidden = which !== "unsaved";
}

onSubmit(form, async () => {
  if (isLive()) tryButton.ariaPressed = "false";
  await trying;
  const { changed, restarts } = await send(path);
  sessionStorage.removeItem(place());
  if (restarts) {
    showOutcome("restarting");
    return awaitTheRestart();
  }
  basedOn = (await get(path)).digest;
  showOutcome(changed.length ? "saved" : "unchanged");
});

function addGauge(name) {
  const template = form.querySelector("template");
  if (!name || own(tableOf(template), "[data-table]").some((each) => each.dataset.table === name)) return;
  const card = template.content.firstElementChild.cloneNode(true);
  card.dataset.table = name;
  card.querySelector("h2 label").append(` “${name}”`);
  template.before(card);
}

// What is typed outlasts a link, a reload and the end of a session. A secret does not.
const keepable = () => [...form.querySelectorAll("input:not([type=password], [autocomplete=new-password]), select")];
const valueIn = (control) => (control.type === "checkbox" ? "checked" : "value");

function noteAChange() {
  touchedAt = Date.now();
  showOutcome("unsaved");
  showWhatApplies();
  const gauges = [...form.querySelectorAll("[data-table=indicators] > [data-table]")].map((each) => each.dataset.table);
  sessionStorage.setItem(place(), JSON.stringify([gauges, keepable().map((control) => control[valueIn(control)])]));
}

const [gauges, values] = JSON.parse(sessionStorage.getItem(place())) ?? [[], []];
gauges.forEach(addGauge);
keepable().forEach((control, index) => index in values && (control[valueIn(control)] = values[index]));
showWhatApplies();
if (values.length) showOutcome("unsaved");
discard.addEventListener("click", () => {
  sessionStorage.removeItem(place());
  location.assign(location.pathname);
});
form.addEventListener("input", noteAChange);
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
document.querySelector("#another button")?.addEventListener("click", ({ target }) => {
  const name = target.parentElement.querySelector("input");
  addGauge(name.value.trim());
  name.value = "";
  noteAChange();
});

if (form.dataset.page === "devices") {
  tryButton.ariaPressed = String(Boolean(form.dataset.live));
  tryButton.addEventListener("click", () => {
    touchedAt = Date.now();
    tryButton.ariaPressed = String(!isLive());
  });
  followDevices();
} else {
  tryButton?.addEventListener("click", async () => {
    tryButton.disabled = true;
    await within(form, tryOnce);
    tryButton.disabled = false;
  });
}
