// Prints a label: on the printer that the settings name, or else through the browser.
import { Refusal, parsePage, post } from "./api.js";

export const hasPrinter = "printer" in document.body.dataset;

export const printLabel = (wanted) => (hasPrinter ? post("/api/v1/lot/label", wanted) : printHere(wanted));

// The page stays as it is; only on paper does the label take its place.
export async function printHere(wanted) {
  const html = await fetch(`/label?${new URLSearchParams(wanted)}`).then((response) => response.text(), () => "");
  const page = parsePage(html);
  const label = page.getElementById("label");
  if (!label) throw new Refusal("no_label", page.querySelector("main p")?.textContent ?? document.body.dataset.unreachable);
  const paper = Object.assign(document.createElement("div"), { id: "printed" });
  const size = `${label.getAttribute("width")} ${label.getAttribute("height")}`;
  label.removeAttribute("id");
  paper.append(label, Object.assign(document.createElement("style"), { textContent: `@page { size: ${size}; margin: 0 }` }));
  document.getElementById("printed")?.remove();
  document.body.append(paper);
  addEventListener("afterprint", () => paper.remove(), { once: true });
  print();
}
