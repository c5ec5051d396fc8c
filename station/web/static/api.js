// Calls to the station. A refusal carries the station's own code and sentence.

export class Refusal extends Error {
  constructor(code, message, more = []) {
    super(message);
    this.code = code;
    this.more = more;
  }
}

export function call(method, path, body, headers = {}) {
  const request = { method, headers: { "Content-Type": "application/json", ...headers } };
  return answerTo(fetch(path, { ...request, body: body === undefined ? undefined : JSON.stringify(body) }));
}

async function answerTo(request, read = (response) => response.json().catch(() => null)) {
  const response = await request.catch(() => {
    throw new Refusal("unreachable", document.body.dataset.unreachable);
  });
  if (response.ok) return read(response);
  const answer = await response.json().catch(() => null);
  if (answer?.code === "not_signed_in" && !document.body.dataset.leaving) {
    dispatchEvent(new Event("signedout"));
    location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
  }
  throw new Refusal(answer?.code, answer?.plain ?? answer?.message ?? document.body.dataset.unreachable, answer?.more);
}

export const get = (path, query = {}) => call("GET", `${path}?${new URLSearchParams(query)}`);
export const post = (path, body = {}, headers = {}) => call("POST", path, body, headers);

// Sends a file as it is. `read` is for an answer that is not JSON.
export async function upload(path, query, body, read) {
  const headers = { "Content-Type": "application/octet-stream" };
  return answerTo(fetch(`${path}?${new URLSearchParams(query)}`, { method: "POST", headers, body }), read);
}

export const parsePage = (html) => new DOMParser().parseFromString(html, "text/html");

export async function thisPageAnew() {
  const response = await fetch(location.href);
  return parsePage(await response.text());
}

// Replaces only the parts with these ids.
export async function reloadParts(ids) {
  const page = await thisPageAnew();
  for (const id of ids) document.getElementById(id)?.replaceWith(page.getElementById(id));
}

export const pause = (ms) => new Promise((wake) => setTimeout(wake, ms));

// Runs `action`, and shows a refusal in the form.
export async function within(form, action) {
  const error = form.querySelector(".error");
  error.textContent = "";
  try {
    await action();
  } catch (refusal) {
    error.textContent = byLabel(form, refusal.message);
  }
}

// A refusal may begin with the key of a field, which people know by its label.
function byLabel(form, message) {
  return message.replace(/^[\w.]+(?=: )/, (key) => form.querySelector(`[name="${key}"]`)?.labels?.[0]?.firstChild.textContent.trim() || key);
}

// Runs `send` with the form's filled-in fields, once at a time, and shows a refusal in the form.
export function onSubmit(form, send) {
  let sending = false;
  // Enter would press the first button, Release. Someone who typed a reason may mean Hold, so it does nothing.
  form.addEventListener("keydown", (event) => {
    const choosing = form.querySelectorAll("button[name=state]").length > 1 && form.elements.reason?.value;
    if (choosing && event.key === "Enter" && event.target.matches("input")) event.preventDefault();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    await within(form, () => send(fieldsOf(form, event.submitter), event.submitter));
    sending = false;
  });
}

// Runs `update` now, and whenever the choice changes.
export function follow(choice, update) {
  choice.addEventListener("change", update);
  choice.form.addEventListener("reset", () => setTimeout(update));
  update();
}

// Shows a field or hides it; a hidden one is neither required nor sent.
export function offer(field, wanted) {
  field.disabled = field.closest("label").hidden = !wanted;
}

// A name that ends in [] gathers its values in a list.
export function fieldsOf(form, submitter) {
  const fields = {};
  for (const [name, value] of new FormData(form, submitter)) {
    if (name.endsWith("[]")) (fields[name.slice(0, -2)] ??= []).push(value);
    else if (value !== "" || form.querySelector(`[name="${name}"][data-sent-empty]`)) fields[name] = value;
  }
  return fields;
}

// Gives the page to open after signing in, which is never on another site.
export function pageAskedFor() {
  const asked = new URL(new URLSearchParams(location.search).get("next") ?? "/", location.origin);
  return asked.origin === location.origin ? asked.href : "/";
}
