// /docs: the OpenAPI document as a page, where every call can be tried.

import { get, send } from "../api.js";
import { h } from "../dom.js";
import { inline } from "../markdown.js";
import { card, download, field, form, muted, shown, table } from "../widgets.js";

const SHOWN_CHARS = 20_000;
let models;

export async function referencePage() {
  const { info, paths, components } = await get("/openapi.json");
  models = components.schemas;
  const operations = Object.entries(paths).flatMap(([route, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ route, method: method.toUpperCase(), ...operation })),
  );
  const groups = [...Map.groupBy(operations, (operation) => operation.tags[0])];
  return [
    h("h1", `API ${info.version}`),
    muted("Generate a client from ", h("a", { href: "openapi.json" }, "openapi.json"), ". Errors are problem documents with a stable code."),
    groups.map(([tag, group]) => card(tag[0].toUpperCase() + tag.slice(1), group.map(entry))),
  ];
}

/** Builds its content when first opened: schemas are many, and some hold themselves. */
function disclosure(summary, content) {
  const element = h("details", h("summary", summary));
  element.addEventListener("toggle", () => element.append(h("div.stack", content())), { once: true });
  return element;
}

const nameOf = (schema) => schema.$ref.split("/").at(-1);
const resolved = (schema) => (schema.$ref ? models[nameOf(schema)] : schema);

function type(schema) {
  const { anyOf, enum: choices, items, properties, type: name } = resolved(schema);
  if (anyOf) return anyOf.map((option, index) => [index > 0 && " or ", type(option)]);
  if (choices) return choices.join(" | ");
  if (items) return ["list of ", type(items)];
  return properties ? disclosure(schema.$ref ? nameOf(schema) : "object", () => fields(schema)) : (name ?? "any");
}

function fields(schema) {
  const { properties, required = [] } = resolved(schema);
  if (!properties) return muted(type(schema));
  const row = ([name, each]) => [
    h("code", name),
    type(each),
    required.includes(name) ? "required" : shown(each.default ?? ""),
    inline(each.description ?? ""),
  ];
  return table(["Field", "Type", "Default", "Meaning"], Object.entries(properties).map(row));
}

function entry(operation) {
  const { method, route, summary, description, security, requestBody, responses } = operation;
  const [media, body] = Object.entries(requestBody?.content ?? {})[0] ?? [];
  const [status, success] = Object.entries(responses)[0];
  const reply = success.content?.["application/json"];
  return disclosure([h("code", h("strong", method), ` ${route} `), h("span.muted", inline(description ?? summary))], () => [
    security && muted(`Scope: ${security.map((option) => option.apiKey).join(" or ")}`),
    body && [h("h3", "Request"), fields(body.schema)],
    h("h3", `Reply ${status}`),
    reply && fields(reply.schema),
    h("h3", "Try it"),
    trying(operation, media, body && resolved(body.schema)),
  ]);
}

function trying({ method, route, parameters = [], operationId }, media, schema) {
  const input = (name, required, kind = "text") => h("input", { name, required: Boolean(required), type: kind, size: 12 });
  const inputs = parameters.map(({ name, required }) => input(name, required));
  const parts = media === "multipart/form-data" ? Object.keys(schema.properties) : [];
  const formInputs = parts.map((name) => input(name, schema.required.includes(name), name === "file" ? "file" : "text"));
  const example = (schema?.anyOf ? resolved(schema.anyOf[0]) : schema)?.examples?.[0] ?? {};
  const json = media === "application/json" && h("textarea.code", { rows: 5, "aria-label": "Body" }, JSON.stringify(example, null, 2));

  async function submit() {
    const query = new URLSearchParams(inputs.filter(({ value }) => value).map(({ name, value }) => [name, value]));
    const filled = route.replace(/\{(\w+)\}/g, (_, name) => {
      const value = query.get(name);
      query.delete(name);
      return encodeURIComponent(value);
    });
    const data = parts.length ? new FormData() : undefined;
    for (const { name, value, files } of formInputs) if (value) data.set(name, files?.[0] ?? value);
    const response = await send(method, `${filled}?${query}`, json ? JSON.parse(json.value) : data);
    const kind = response.headers.get("content-type") ?? "";
    if (kind.includes("octet-stream")) return download(operationId, await response.blob());
    const text = kind.includes("json") && response.status !== 204 ? JSON.stringify(await response.json(), null, 2) : await response.text();
    return h("pre", `${response.status}\n${text.slice(0, SHOWN_CHARS)}${text.length > SHOWN_CHARS ? "…" : ""}`);
  }
  return [json, form("Send", [...inputs, ...formInputs].map((each) => field(each.name, each)), submit)];
}
