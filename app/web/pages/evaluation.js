// Scoring a version, and promoting it on the strength of a comparison.

import { call, get, listAll, path, post } from "../api.js";
import { h } from "../dom.js";
import { card, field, form, link, muted, select, shown, table, warnings, watch } from "../widgets.js";

const SHOWN_ROWS = 50;

export async function evaluating(model, version, refresh) {
  let datasets;
  try {
    const algorithm = (await listAll("/v1/algorithms")).find(({ task, name }) => task === version.task && name === version.algorithm);
    datasets = (await listAll("/v1/datasets")).filter(({ kind }) => algorithm.evaluates_on.includes(kind));
  } catch (error) {
    return card("Evaluate", muted(error.message)); // a key that may only use models still sees the rest
  }
  if (!datasets.length) return card("Evaluate", muted("No dataset fits this model yet. ", link("Upload one.", "train")));

  const dataset = select(datasets.map(({ id, name, rows }) => [id, `${name} (${rows.toLocaleString()} rows)`]));
  const others = model.versions.filter((other) => other.version !== version.version);
  const baseline = select([["", "None"], ...others.map((other) => other.model)]);
  if (others.some((other) => other.version === model.aliases.default)) baseline.value = `${model.name}@${model.aliases.default}`;

  async function evaluate(put) {
    const request = { model: version.model, dataset: dataset.value, baseline: baseline.value || null };
    const { id, result } = await watch(await post("/v1/evaluations", request), put);
    async function promote() {
      await call("PUT", path`/v1/models/${model.name}/aliases/default`, { version: version.version, require_evaluation: id });
      refresh();
      return h("p.notice.good", `${version.model} is now the default.`);
    }
    return [
      warnings(result.warnings),
      result.comparison && verdict(result),
      result.comparison?.significantly_better && form("Promote on this evidence", [], promote),
      h("div.columns", scores(result), result.metrics.confusion && confusion(result.metrics.confusion)),
      result.mistakes && (await rows(id, result, "wrong", `Rows that ${result.model} got wrong`)),
      result.mistakes?.different && (await rows(id, result, "different", "Rows on which the two differ")),
    ];
  }
  return card("Evaluate", form("Evaluate", [field("Dataset", dataset), field("Baseline", baseline)], evaluate));
}

function verdict({ model, baseline, comparison }) {
  const { metric, difference, interval, p_value: p, significantly_better: isBetter } = comparison;
  return h(
    `p.notice.${isBetter ? "good" : "warm"}`,
    `${model} is ${isBetter ? "" : "not "}significantly better than ${baseline}: ${metric} differs by ${shown(difference)} `,
    `(95% interval ${shown(interval.low)} to ${shown(interval.high)}, p = ${shown(p)}).`,
  );
}

function scores(result) {
  const columns = [result.metrics, result.baseline_metrics].filter(Boolean);
  const names = Object.keys(result.metrics).filter((name) => typeof result.metrics[name] === "number");
  const header = ["Metric", result.model, result.baseline].filter(Boolean);
  return table(header, names.map((name) => [name, ...columns.map((metrics) => shown(metrics[name]))]));
}

async function rows(id, result, only, title) {
  const total = result.mistakes[only].rows;
  if (!total) return null;
  const { items } = await get(path`/v1/evaluations/${id}/rows?only=${only}&limit=${SHOWN_ROWS}`);
  const listed = (parts) => parts.join(", ") || "nothing";
  const described = (mistake) => (mistake ? `expected ${listed(mistake.expected)}; found ${listed(mistake.found)}` : "right");
  const cells = (row) => [row.row, row.text, described(row.mistake), ...(result.baseline ? [described(row.baseline_mistake)] : [])];
  const count = total > items.length ? `the first ${items.length} of ${total.toLocaleString()}` : total;
  const header = ["Row", "Text", result.model, result.baseline].filter(Boolean);
  return h("details", h("summary", `${title} (${count})`), table(header, items.map(cells)));
}

function confusion({ labels, matrix, rows, columns }) {
  const cells = (line, row) => {
    const total = line.reduce((sum, count) => sum + count, 0) || 1;
    const cell = (count, column) => h(`mark.${row === column ? "good" : "bad"}`, { strength: count / total }, count);
    return [h("strong", labels[row]), ...line.map(cell)];
  };
  return h("div", { "aria-label": "Confusion matrix" }, table([`${rows} ↓ ${columns} →`, ...labels], matrix.map(cells)));
}
