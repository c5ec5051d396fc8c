// Makes the station, and waits until it answers.
import { get, onSubmit, pause, post } from "./api.js";

const form = document.getElementById("first-start");
const LOOK_MS = 300;

onSubmit(form, async (fields) => {
  await post("/api/v1/first-start", fields);
  document.cookie = "language=; path=/; max-age=0";
  form.querySelector("[role=status]").textContent = form.dataset.starting;
  form.querySelector("button").disabled = true;
  while (!(await get("/api/v1/health").catch(() => false))) await pause(LOOK_MS);
  location.assign("/start");
});
