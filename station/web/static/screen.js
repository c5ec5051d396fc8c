// What the scripts of the operator's page share: its words, and ways to write them.

export const words = JSON.parse(document.getElementById("words").textContent);
export const byId = (id) => document.getElementById(id);
export const joined = (...pieces) => pieces.filter(Boolean).join(" · ");
const plurals = new Intl.PluralRules(document.documentElement.lang);
// The forms of this language, in the order in which a template lists them.
const FORMS = ["zero", "one", "two", "few", "many", "other"].filter((form) => plurals.resolvedOptions().pluralCategories.includes(form));

// {count} gives a value, and {count:part|parts} the form that suits it.
export function filled(text, values) {
  return text.replace(/\{(\w+)(?::([^}]*))?\}/g, (_, name, forms) => {
    if (!forms) return values[name];
    return forms.split("|")[FORMS.indexOf(plurals.select(values[name]))];
  });
}

export function number(value, least = 3, most = 4) {
  const digits = { minimumFractionDigits: least, maximumFractionDigits: most, useGrouping: false };
  return value === null || value === undefined
    ? "–"
    : value.toLocaleString(document.documentElement.lang, { ...digits, signDisplay: "negative" });
}

// A characteristic in the unit of its drawing.
export function asDrawn(found) {
  if (!found.inches) return found;
  const [value, lower, upper] = [found.value, found.lower, found.upper].map((mm) => (mm === null ? null : mm / 25.4));
  return { ...found, value, lower, upper, text: number(value, 4, 5), unit: "inch" };
}

export function element(tag, content = [], className = "") {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...[content].flat());
  return made;
}

export const button = (content, onclick, className) => Object.assign(element("button", content, className), { type: "button", onclick });

// The standards' symbols come written like D_o.
export function withSubscripts(text) {
  return text.split(/(?<=\b[dDFAQBS])_(ch[12]?|ax|cal|MS|MP|[io](?:,ch)?)\b/).map((piece, i) => (i % 2 ? element("sub", piece) : piece));
}

// Drawing the same again would make a screen reader repeat it, and take a button from under a finger.
const drawn = new Map();
export function draw(id, data, children) {
  const key = JSON.stringify(data);
  if (drawn.get(id) !== key) byId(id).replaceChildren(...children());
  drawn.set(id, key);
}

export const write = (id, text) => draw(id, text, () => withSubscripts(text));
