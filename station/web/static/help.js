// Shows the manual beside the page, so that nothing typed is lost and a kiosk needs no Back button.
import { parsePage } from "./api.js";

const panel = document.getElementById("help-panel");

export function closeHelp() {
  panel.hidden = true;
}

async function showHelp(address) {
  const text = await fetch(address).then((response) => response.text(), () => "");
  const manual = parsePage(text).getElementById("manual");
  const anchor = decodeURIComponent(new URL(address, location).hash.slice(1));
  const heading = manual?.ownerDocument.getElementById(anchor);
  // The page's own scripts find its parts by their ids.
  for (const each of manual?.querySelectorAll("[id]") ?? []) each.removeAttribute("id");
  const content = panel.lastElementChild;
  content.replaceChildren(manual ?? document.body.dataset.unreachable);
  panel.hidden = false;
  content.scrollTop = 0;
  heading?.scrollIntoView();
}

if (panel) {
  panel.firstElementChild.addEventListener("click", closeHelp);
  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="/help"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (link.id === "help" && !panel.hidden) closeHelp();
    else showHelp(link.href);
  });
  panel.addEventListener("submit", (event) => {
    event.preventDefault();
    showHelp(`/help?${new URLSearchParams(new FormData(event.target))}`);
  });
}
