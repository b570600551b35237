// A call as code to paste elsewhere.

import { apiUrl, hasKey } from "./api.js";
import { h } from "./dom.js";

const shellQuoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function asCurl(route, body) {
  const key = hasKey() ? ' -H "Authorization: Bearer $SYNTAGMA_KEY"' : "";
  const json = `-H 'Content-Type: application/json' --data-raw ${shellQuoted(JSON.stringify(body))}`;
  return `curl ${shellQuoted(apiUrl(route))}${key} \\\n  ${json}`;
}

function pythonValue(value) {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  const entries = Object.entries(value).map((entry) => entry.map(pythonValue).join(": "));
  return `{${entries.join(", ")}}`;
}

function asPython(route, body) {
  const key = hasKey() ? '    headers={"Authorization": "Bearer " + os.environ["SYNTAGMA_KEY"]},\n' : "";
  const imports = `${hasKey() ? "import os\n" : ""}import httpx`;
  const request = `    ${JSON.stringify(apiUrl(route))},\n    json=${pythonValue(body)},\n${key}`;
  return `${imports}\n\nreply = httpx.post(\n${request})\nprint(reply.json())`;
}

/** Buttons that copy the POST that `request()` gives as [route, body], and the box that shows it. */
export function copyButtons(request) {
  const box = h("div.stack", { hidden: true });
  async function copy(write) {
    const code = write(...request());
    // Browsers have a clipboard only on localhost and HTTPS, so the code is shown as well.
    const copied = await navigator.clipboard?.writeText(code).then(() => true, () => false);
    const note = h("span.muted.grow", { role: "status" }, copied ? "Copied." : "Select it to copy.");
    const close = h("button.quiet", { onclick: () => (box.hidden = true) }, "Close");
    box.replaceChildren(h("pre", code), h("div.row", note, close));
    box.hidden = false;
  }
  const button = ([name, write]) =>
    h("button.quiet", { onclick: () => copy(write), "aria-label": `Copy as ${name}` }, name);
  return { buttons: [["curl", asCurl], ["Python", asPython]].map(button), box };
}
