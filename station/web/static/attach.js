// Attaches a file to a report or a tool, and keeps what has been typed on its page meanwhile.
import { onSubmit, reloadParts, upload } from "./api.js";

const form = document.getElementById("attach");

if (form) {
  onSubmit(form, async ({ file }) => {
    await upload(form.dataset.path, { ...JSON.parse(form.dataset.query), name: file.name }, file);
    await reloadParts(["attached", "seen"]);
    form.reset();
  });
}
