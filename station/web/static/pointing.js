// Shows a table as it is, so that the user can point at its header, its columns and its rows.
import { offer, upload, within } from "./api.js";

const element = (tag, ...children) => {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
};

// `roles` gives what a column can be, by key. `shelf` tells one use of a file from another.
export function pointer(form, roles, shelf) {
  const box = form.querySelector(".pointing");
  const [table, note] = [box.querySelector("table"), box.querySelector("[data-remembered]")];
  const { file, encoding, sheet, rows } = form.elements;
  let view = null;
  let header = 0;
  let chosen = [];

  const cellsAt = (number) => view.rows[number - 1] ?? [];
  const memory = (number) => `columns ${shelf()} ${JSON.stringify(cellsAt(number))}`;
  const remembered = (number) => JSON.parse(localStorage.getItem(memory(number)));

  async function look() {
    const query = Object.entries({ encoding: encoding.disabled ? "" : encoding.value, sheet: sheet.value });
    view = await upload("/api/v1/sheet", query.filter(([, value]) => value), file.files[0]);
    sheet.replaceChildren(...view.sheets.map((name) => new Option(name, name, false, name === view.sheet)));
    offer(sheet, view.sheets.length > 1);
    const known = view.rows.findIndex((_, place) => remembered(place + 1)) + 1;
    pointAt(known || view.header);
    return Boolean(known);
  }

  function pointAt(number) {
    header = number;
    const width = Math.max(0, ...view.rows.map((row) => row.length));
    const byHeading = (place) => (view.keys[cellsAt(number)[place]] in roles() ? view.keys[cellsAt(number)[place]] : "");
    const kept = number && remembered(number);
    chosen = kept?.columns ?? Array.from({ length: width }, (_, place) => byHeading(place));
    for (const field of box.querySelectorAll("[data-for-all]")) field.value = kept?.forAll?.[field.dataset.forAll] ?? field.value;
    note.hidden = !kept;
    const head = element("tr", element("td"), ...chosen.map((_, place) => element("td", menu(place))));
    table.replaceChildren(element("thead", head), element("tbody", ...view.rows.map(line)));
  }

  function menu(place) {
    const options = Object.entries({ "": "–", ...roles() }).map(([key, label]) => new Option(label, key, false, key === chosen[place]));
    const select = Object.assign(element("select", ...options), { ariaLabel: cellsAt(header)[place] || `#${place + 1}` });
    select.addEventListener("change", () => (chosen[place] = select.value));
    return select;
  }

  function line(cells, place) {
    const number = Object.assign(element("button", String(place + 1)), { type: "button", ariaPressed: header === place + 1 });
    number.addEventListener("click", () => {
      pointAt(header === place + 1 ? 0 : place + 1);
      form.dispatchEvent(new Event("input"));
    });
    return element("tr", element("th", number), ...cells.map((cell) => element("td", cell)));
  }

  const forAll = () => Object.fromEntries([...box.querySelectorAll("[data-for-all]")].map((field) => [field.dataset.forAll, field.value.trim()]));

  function forget() {
    view = null;
    box.open = false;
    rows.value = "";
    sheet.replaceChildren();
    table.replaceChildren();
  }

  offer(encoding, false);
  form.addEventListener("reset", forget);
  file.addEventListener("change", forget);
  for (const choice of [sheet, encoding, form.elements.kind]) choice?.addEventListener("change", () => box.open && within(form, look));
  box.addEventListener("toggle", () => box.open && !view && file.files[0] && within(form, look));

  return {
    // Sends the file with what has been pointed at. If it is not understood, shows it.
    async send(path, query, read, columnsAs = (place, key) => [["map", `#${place}=${key}`]]) {
      const isATable = !/\.(toml|dfq|dfd)$/i.test(file.files[0].name);
      if (!view && isATable && (await look().catch(() => false))) box.open = true;
      const stated = Object.entries(forAll()).filter(([, value]) => value);
      const pointed = box.open && view ? [["header", header], ...chosen.flatMap((key, place) => columnsAs(place + 1, key)), ...stated.map((pair) => ["set", pair.join("=")])] : [];
      const own = query.filter(([name]) => box.open || !["sheet", "rows"].includes(name));
      const problems = form.querySelector(".problems");
      problems?.replaceChildren();
      try {
        const answer = await upload(path, [...own, ...pointed], file.files[0], read);
        if (pointed.length && header) localStorage.setItem(memory(header), JSON.stringify({ columns: chosen, forAll: forAll() }));
        return answer;
      } catch (refusal) {
        problems?.replaceChildren(...(refusal.more ?? []).map((text) => element("li", text)));
        if (refusal.code === "which_encoding") offer(encoding, true);
        else if (ASKS.test(refusal.code) && !box.open && (view || (await look().then(() => true, () => false)))) {
          box.open = true;
          refusal.message = box.dataset.asks;
        }
        throw refusal;
      }
    },
  };
}

const ASKS = /^(which_|no_header|several_|odd_row|second_table|summary_row|column_twice|unnamed_)/;
