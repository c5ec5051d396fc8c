// Sends a table of work orders.
import { onSubmit } from "./api.js";
import { pointer } from "./pointing.js";

const form = document.getElementById("upload");
const pointing = pointer(form, () => JSON.parse(form.dataset.roles), () => "orders");

onSubmit(form, async ({ file, ...stated }) => {
  await pointing.send("/api/v1/orders/upload", Object.entries(stated));
  location.reload();
});
