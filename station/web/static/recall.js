// What is confirmed must be what was shown, so another date hides both until it is looked up.
const { since } = document.getElementById("since");
since.addEventListener("input", () => {
  document.getElementById("touched").hidden = since.value !== since.defaultValue;
});
