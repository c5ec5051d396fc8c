import { call, fieldsOf, post } from "/static/api.js";

const form = document.getElementById("hands");
const { feed, ...troubles } = await call("GET", "/api/demo/hands");

form.feed.value = feed;
for (const [name, on] of Object.entries(troubles)) form[name].checked = on;
form.addEventListener("change", () => post("/api/demo/hands", fieldsOf(form)));
document.getElementById("answer-for-me").addEventListener("click", () => post("/api/demo/answer"));
