// Attaches a file to a report, and keeps what has been typed into it meanwhile.
import { onSubmit, upload } from "./api.js";

const form = document.getElementById("attach");

if (form) {
  onSubmit(form, async ({ file }) => {
    await upload("/api/v1/nonconformance/file", { number: form.dataset.number, name: file.name }, file);
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    for (const id of ["attached", "seen"]) document.getElementById(id).replaceWith(page.getElementById(id));
    form.reset();
  });
}
