// Choosing a job: by its label, from the recent ones, or by a search of the recipes.
import { get, onSubmit, post, within } from "./api.js";
import { describe } from "./jobs.js";
import { openKeyboard } from "./keyboard.js";
import { pressOf, refreshPresses, takeUp } from "./presses.js";
import { button, byId, element, filled, joined, words, write } from "./screen.js";
import { openSheet, show } from "./sheets.js";

const PAUSE_MS = 150;
const form = byId("choose");
let latest = 0;
let timer;

// Asked anew each time, so that what QA has just added is there.
export function chooseJob() {
  if (openSheet() === form) {
    form.q.focus();
    openKeyboard(form.q);
  } else form.q.value = "";
  show(form.id);
  return within(form, search);
}

async function search() {
  clearTimeout(timer);
  const [mine, q] = [++latest, form.q.value.trim()];
  const [found] = await Promise.all([get("/api/v1/bench/choices", q ? { q } : {}), refreshPresses()]);
  if (mine !== latest) return found;
  list("orders", found.orders.filter(({ offer }) => !offer.lot).map(orderedJob));
  list("recent", found.recent.map(recentJob));
  list("planned", found.studies.map(plannedStudy));
  list("found", found.recipes.map((recipe) => tile(recipe, [], () => describe({ recipe }))));
  const none = found.recipes.length || found.orders.length ? "" : q ? words.no_match : words.no_recipes;
  write("offers-note", found.more ? filled(words.more, { count: found.more }) : none);
  byId("first-recipe")?.toggleAttribute("hidden", none !== words.no_recipes);
  byId("offers").scrollTop = 0;
  return found;
}

function list(id, offers) {
  byId(id).hidden = !offers.length;
  byId(id).querySelector(".offers").replaceChildren(...offers);
}

function tile({ id, name, drawing, method }, more, action) {
  const made = button([element("b", id), element("span", joined(drawing, name)), element("span", method), ...more], action, "offer");
  made.dataset.recipe = id;
  return made;
}

function recentJob(offer) {
  const { recipe, lot, awaited } = offer;
  const again = tile(recipe, [element("i", `+ ${words.new_lot}`)], () => describe(offer, { newLot: true }));
  // A run goes on from its press, unless QA has sent pieces of it back.
  if (!lot?.takes_parts || (lot.is_a_run && !awaited)) return again;
  const sentBack = awaited ? [element("i", filled(words.sent_back, { count: awaited }), "bad")] : [];
  const goOn = button([element("span", words.go_on), element("b", lot.name), ...sentBack], () => describe(offer), "go-on");
  return element("div", [again, goOn], "split");
}

function orderedJob({ lot, recipe, quantity, customer, order, offer }) {
  const about = [element("b", lot), element("span", joined(recipe, quantity)), element("span", joined(customer, order))];
  return button(about, () => describe(offer), "offer");
}

function plannedStudy({ id, title, recipe, name }) {
  const begin = () => within(form, () => post("/api/v1/bench/study", { study: id }));
  return button([element("b", title), element("span", joined(recipe, name))], begin, "offer");
}

export async function scanJob(code) {
  if (!openSheet()) chooseJob();
  form.q.value = "";
  clearTimeout(timer);
  await within(openSheet(), async () => {
    const offer = await get("/api/v1/bench/scan", { code });
    const press = offer.given.lot && (await pressOf({ lot: offer.given.lot, recipe: offer.recipe.id }));
    if (press) await takeUp(press);
    else describe(offer, { newLot: Boolean(offer.lot && !offer.lot.takes_parts) });
  });
}

form.q.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(() => within(form, search), PAUSE_MS);
});
form.addEventListener("keydown", ({ key, target, ctrlKey }) => {
  if (key.length === 1 && key !== " " && !ctrlKey && target !== form.q) form.q.focus();
});
onSubmit(form, async () => {
  const { recipes, orders } = await search();
  if (!form.q.value.trim()) return;
  if (recipes.length === 1) describe({ recipe: recipes[0] });
  else if (!recipes.length && orders.length === 1) describe(orders[0].offer);
});
byId("other-job").addEventListener("click", chooseJob);
document.addEventListener("choose", chooseJob);
