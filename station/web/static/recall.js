// What is confirmed must be what was shown, so another choice hides both until it is looked up.
const form = document.getElementById("since");
const { since, stop } = form;
const shown = stop?.value;
form.addEventListener("input", () => {
  document.getElementById("touched").hidden = since.value !== since.defaultValue || stop?.value !== shown;
});
// Unless QA has chosen, the station works out anew which calibration another day means.
form.addEventListener("formdata", ({ formData }) => stop?.value === shown && formData.delete("stop"));
