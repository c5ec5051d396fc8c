// What is typed into a form outlasts the end of a session. It is back after signing in.
const fields = () => [...document.querySelectorAll("form[data-post] :is(input, select):not([type=password], [type=hidden], [type=file], [type=checkbox])")];
const place = `typed ${document.body.dataset.user} ${location.href}`;
const shapeOf = (all) => all.map((field) => `${field.form.dataset.cause} ${field.name}`).join();

addEventListener("signedout", () => sessionStorage.setItem(place, JSON.stringify([shapeOf(fields()), fields().map((field) => field.value)])));

const [shape, values] = JSON.parse(sessionStorage.getItem(place)) ?? [];
sessionStorage.removeItem(place);
if (shape === shapeOf(fields())) fields().forEach((field, index) => (field.value = values[index]));
