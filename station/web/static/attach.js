// Attaches a file to a report or a tool, and keeps what has been typed on its page meanwhile.
import { onSubmit, reloadParts, thisPageAnew, upload } from "./api.js";

const form = document.getElementById("attach");
const seenIn = (page) => page.getElementById("seen")?.value;

if (form) {
  onSubmit(form, async ({ file }) => {
    // A form that a colleague has overtaken must stay so, or saving it would undo their work.
    const isCurrent = seenIn(document) === seenIn(await thisPageAnew());
    await upload(form.dataset.path, { ...JSON.parse(form.dataset.query), name: file.name }, file);
    await reloadParts(isCurrent ? ["attached", "seen"] : ["attached"]);
    form.reset();
  });
}
