// The pieces that pages share.

import { finish, path, post } from "./api.js";
import { h, present } from "./dom.js";

export const SPANS = { offset_unit: "utf16" }; // what JavaScript indexes strings by

export const muted = (...children) => h("p.muted", children);
export const card = (title, ...children) => h("section.card", title && h("h2", title), children);
export const chips = (texts) => h("div", texts.map((text) => h("span.chip", text)));
export const warnings = (texts = []) => texts.map((text) => h("p.notice.warm", text));
export const field = (label, control) => h("label", label, control);
export const percent = (share) => `${(share * 100).toFixed(1)}%`;
export const when = (time) => new Date(time).toLocaleString();
export const go = (...parts) => (location.hash = `/${parts.map(encodeURIComponent).join("/")}`);
export const link = (text, ...parts) => h("a", { href: `#/${parts.map(encodeURIComponent).join("/")}` }, text);

/** Now, in ISO 8601 with the browser's offset from UTC. */
export function localTime() {
  const east = -new Date().getTimezoneOffset();
  const iso = (milliseconds) => new Date(milliseconds).toISOString();
  return iso(Date.now() + east * 60_000).slice(0, 19) + (east < 0 ? "-" : "+") + iso(Math.abs(east) * 60_000).slice(11, 16);
}

export function shown(value) {
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(4)));
  return typeof value === "string" ? value : JSON.stringify(value ?? null);
}

/** Options are values, or [value, text] pairs. */
export function select(options, attributes = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h("select", attributes, pairs.map(([value, text]) => h("option", { value }, text)));
}

export function table(header, rows) {
  const head = h("thead", h("tr", header.map((name) => h("th", { scope: "col" }, name))));
  const body = h("tbody", rows.map((row) => h("tr", row.map((cell) => h("td", [cell])))));
  return h("div.scroll", { tabindex: 0 }, h("table", head, body));
}

/** Rows of [name, share from 0 to 1, tone]. */
export function bars(rows) {
  const cells = ([name, share, tone = ""]) => [
    h("span", name),
    h("div", h(`div.bar.${tone}`, { strength: share })),
    h("span.muted", percent(share)),
  ];
  return h("div.bars", rows.map(cells));
}

/** The text with `mark(span, covered text)` in place of each span. Offsets are UTF-16. */
export function highlighted(text, spans, mark) {
  const parts = [];
  let position = 0;
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    if (span.start < position || span.start === span.end) continue;
    parts.push(text.slice(position, span.start), mark(span, text.slice(span.start, span.end)));
    position = span.end;
  }
  return h("p.text", parts, text.slice(position));
}

/** The text with a note on each span, or `none`. `tone` is a class, or gives one for a span. */
export function annotated(spans, text, tone, note, none) {
  if (!spans.length) return muted(none);
  const toneOf = tone instanceof Function ? tone : () => tone;
  return highlighted(text, spans, (span, covered) => h(`mark.${toneOf(span)}`, covered, h("small", note(span))));
}

/** A place for the outcome of slow work: busy meanwhile, then its result or its error. */
export function outlet() {
  const element = h("div.stack.outlet");
  let latest = 0;
  element.show = async (work) => {
    const turn = ++latest;
    const put = (content) => turn === latest && element.replaceChildren(...present(content));
    element.ariaBusy = "true";
    try {
      put(await work(put));
    } catch (error) {
      put(h("p.notice.bad", { role: "alert" }, error.message));
    }
    if (turn === latest) element.ariaBusy = "false";
  };
  return element;
}

export function loaded(work) {
  const element = outlet();
  element.show(work);
  return element;
}

/** A form whose `submit(put)` gives what to show under it. It cannot be sent twice at once. */
export function form(action, fields, submit) {
  const result = outlet();
  const button = h("button.primary", action);
  async function onsubmit(event) {
    event.preventDefault();
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    await result.show(submit);
    button.ariaDisabled = "false";
  }
  return h("div.stack", h("form.row.fields", { onsubmit }, fields, button), result);
}

/** Shows a job's progress through `put`, and returns the job once it has succeeded. */
export function watch(job, put) {
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const step = h("span.muted.grow", { role: "status" });
  const onclick = () => post(path`/v1/jobs/${job.id}/cancel`).catch((error) => (step.textContent = error.message));
  put([bar, h("div.row", step, h("button", { onclick }, "Cancel"))]);
  return finish(job, (now) => {
    bar.value = now.progress;
    step.textContent = now.step ?? now.status;
  });
}

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
