// Attaches a file to a report or a tool, and keeps what has been typed on its page meanwhile.
import { onSubmit, upload } from "./api.js";

const form = document.getElementById("attach");

if (form) {
  onSubmit(form, async ({ file }) => {
    await upload(form.dataset.path, { ...JSON.parse(form.dataset.query), name: file.name }, file);
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    for (const id of ["attached", "seen"]) document.getElementById(id)?.replaceWith(page.getElementById(id));
    form.reset();
  });
}
