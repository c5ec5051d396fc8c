// Makes a token, and shows it this once.
import { onSubmit, post } from "./api.js";

const form = document.getElementById("add-token");

onSubmit(form, async (fields) => {
  const { token } = await post(form.dataset.route, fields);
  const shown = document.getElementById("new-token");
  shown.hidden = false;
  form.hidden = true;
  shown.querySelector("input").value = token;
  shown.querySelector("input").select();
});
