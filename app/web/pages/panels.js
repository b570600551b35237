// A page of analyses of one text, updated as it is typed.

import { get, listAll, path, post } from "../api.js";
import { h } from "../dom.js";
import { copyButtons } from "../snippets.js";
import { muted, outlet, select, warnings } from "../widgets.js";

const MAX_CHARS = 20_000; // more would only make the page slow
const remembered = new Map(); // each page's text, by its title

/** An analysis's `options` may be a function, which reads the `controls` or its own `control`. */
export async function panelsPage({ title, sample, analyses, controls = [] }) {
  const summaries = (await listAll("/v1/models")).filter((model) => analyses.some(({ task }) => task === model.task));
  const models = await Promise.all(summaries.map(({ name }) => get(path`/v1/models/${name}`)));
  const input = h("textarea", { rows: 3, "aria-label": "Text", placeholder: "Type or paste some text" }, remembered.get(title) ?? sample);
  const panels = analyses.map((analysis) => panel(analysis, models, input));
  const note = h("div.stack.outlet");
  const refresh = afterPause(() => panels.forEach((own) => own.refresh()));
  input.oninput = () => {
    remembered.set(title, input.value);
    const cut = `Only the first ${MAX_CHARS.toLocaleString()} characters are analysed here. The API takes more.`;
    note.replaceChildren(...warnings(input.value.length > MAX_CHARS ? [cut] : []));
    refresh();
  };
  const settings = controls.length > 0 && h("div.row.fields", { oninput: refresh }, controls);
  return [h("h1", title), input, settings, note, h("div.grid", panels.map(({ element }) => element))];
}

function afterPause(work) {
  let pause;
  return () => {
    clearTimeout(pause);
    pause = setTimeout(work, 250);
  };
}

function panel(analysis, models, input) {
  const fitting = models.filter((model) => model.task === analysis.task);
  const versions = fitting.flatMap((model) => model.versions.map((version) => version.model));
  const first = select(versions, { class: "quiet", "aria-label": "Model", onchange: refresh });
  const second = select([["", "Compare…"], ...versions], { class: "quiet", "aria-label": "Compare with", onchange: refresh });
  const preferred = fitting.find((model) => model.name === analysis.model);
  if (preferred?.aliases.default) first.value = `${preferred.name}@${preferred.aliases.default}`;

  const text = () => input.value.slice(0, MAX_CHARS).toWellFormed();
  const options = () => (analysis.options instanceof Function ? analysis.options() : analysis.options);
  const request = (model) => [`/v1/${analysis.route}`, { model, texts: [analysis.prefix?.(text()) ?? text()], ...options() }];
  const { buttons, box } = copyButtons(() => request(first.value));
  const sides = [first, second].map((choice) => ({ choice, output: outlet() }));

  async function draw(model, sent) {
    if (!versions.length) return muted(`There is no model of the task ${analysis.task}.`);
    if (!sent.trim()) return muted("Type some text above.");
    const reply = await post(...request(model));
    const [result] = reply.results;
    return [second.value && h("h3", reply.model), analysis.draw(result, sent), warnings(result.warnings)];
  }

  function refresh() {
    for (const { choice, output } of sides) {
      output.show(() => (choice === first || choice.value) && draw(choice.value, text()));
    }
  }

  refresh();
  const heading = h("div.row", h("h2.grow", analysis.title), first, second, buttons);
  const control = analysis.control && h("div", { oninput: afterPause(refresh) }, analysis.control);
  const results = h("div.columns", sides.map(({ output }) => output));
  return { refresh, element: h(`section.card.${analysis.wide ? "wide" : ""}`, { "aria-label": analysis.title }, heading, box, control, results) };
}
