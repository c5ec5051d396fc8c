// Sends a file of recipes or tooling, and then shows the list as it has become.
import { onSubmit } from "./api.js";

const form = document.getElementById("upload");
const status = form.querySelector("[role=status]");

onSubmit(form, async ({ file }) => {
  status.textContent = "";
  const address = `/api/v1/setup/upload?${new URLSearchParams({ name: file.name })}`;
  const headers = { "Content-Type": "application/octet-stream" };
  const response = await fetch(address, { method: "POST", headers, body: file }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!response?.ok) throw new Error(answer?.message ?? document.body.dataset.unreachable);
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  document.getElementById("shelf").replaceWith(page.getElementById("shelf"));
  const changed = answer.filter((saved) => saved.changed).length;
  status.textContent = form.dataset.done.replace("{changed}", changed).replace("{same}", answer.length - changed);
  form.reset();
});
