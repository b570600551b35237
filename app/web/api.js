// Calls to the public API, with the key that the server asks for.

const KEY = "syntagma-key";
let askingForKey;

export const apiUrl = (path) => new URL(path.slice(1), document.baseURI).href;
export const hasKey = () => Boolean(sessionStorage.getItem(KEY));

/** A template tag: path`/v1/models/${name}` escapes each value. */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

/** Resolves to whether a key was given. Calls that are refused together share one dialog. */
export function askForKey(reason) {
  askingForKey ??= new Promise((resolve) => {
    const dialog = document.querySelector("dialog");
    const input = dialog.querySelector("input");
    dialog.querySelector("#key-reason").textContent = reason;
    dialog.returnValue = input.value = "";
    dialog.onclose = () => {
      const saved = dialog.returnValue === "save";
      if (saved) sessionStorage.setItem(KEY, input.value.replace(/[^!-~]/g, ""));
      askingForKey = undefined;
      resolve(saved);
    };
    dialog.showModal();
  });
  return askingForKey;
}

export async function send(method, route, body) {
  const headers = hasKey() ? { Authorization: `Bearer ${sessionStorage.getItem(KEY)}` } : {};
  const isJson = body !== undefined && !(body instanceof FormData);
  if (isJson) headers["Content-Type"] = "application/json";
  const options = { method, headers, body: isJson ? JSON.stringify(body) : body };
  const response = await fetch(apiUrl(route), options).catch(() => {
    throw new Error("The server is not answering. Is it still running?");
  });
  if (response.status === 401 && (await askForKey((await response.clone().json()).detail))) {
    return send(method, route, body);
  }
  return response;
}

export async function call(method, route, body) {
  const response = await send(method, route, body);
  const reply = await response.json().catch(() => null);
  if (!response.ok) throw new Error(reply?.detail ?? `The server answered ${response.status}.`);
  return reply;
}

export const get = (route) => call("GET", route);
export const post = (route, body) => call("POST", route, body);

export async function listAll(route) {
  const items = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await get(`${route}?${new URLSearchParams({ limit: 1000, ...(cursor && { cursor }) })}`);
    items.push(...page.items);
    cursor = page.next_cursor;
  }
  return items;
}

export function uploadDataset(file, kind, overrides = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries({ file, kind, ...overrides })) {
    if (value) form.set(name, value);
  }
  return post("/v1/datasets", form);
}

/** Polls a job to its end, and returns it. Throws unless it succeeded. */
export async function finish(job, onProgress) {
  while (["queued", "running"].includes(job.status)) {
    onProgress(job);
    await new Promise((resolve) => setTimeout(resolve, 300));
    job = await get(path`/v1/jobs/${job.id}`);
  }
  if (job.status !== "succeeded") throw new Error(job.error?.detail ?? "The job was cancelled.");
  return job;
}
