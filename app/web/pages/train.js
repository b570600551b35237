// Upload a dataset, see how it was read, and train on it.

import { listAll, path, post, uploadDataset } from "../api.js";
import { h } from "../dom.js";
import { card, chips, field, form, link, muted, outlet, select, shown, table, warnings, watch } from "../widgets.js";

const OVERRIDES = ["text_column", "label_column", "encoding", "delimiter", "header_line", "sheet"];

export async function trainPage() {
  const algorithms = (await listAll("/v1/algorithms")).filter((algorithm) => algorithm.trainable);
  const rest = outlet();
  const choose = (id) => rest.show(async () => choosing(await listAll("/v1/datasets"), id, algorithms, choose));
  choose();
  return [h("h1", "Train"), uploading(algorithms, choose), rest];
}

function uploading(algorithms, choose) {
  const file = h("input", { type: "file", required: true });
  const kind = select([...new Set(["labelled", "text", ...algorithms.flatMap((each) => each.trains_on)])]);
  const overrides = OVERRIDES.map((name) => h("input", { name, size: 10 }));
  async function upload() {
    const given = Object.fromEntries(overrides.map(({ name, value }) => [name, value]));
    choose((await uploadDataset(file.files[0], kind.value, given)).id);
  }
  return card(
    "Upload a dataset",
    muted("CSV, xlsx, JSON, plain text, CoNLL-U and more. The format, encoding and columns are detected."),
    form("Upload", [field("File", file), field("Kind", kind)], upload),
    h("details", h("summary.muted", "Overrides"), h("div.row", overrides.map((input) => field(input.name, input)))),
  );
}

function choosing(datasets, id, algorithms, choose) {
  if (!datasets.length) return muted("There is no dataset yet.");
  const dataset = datasets.find((each) => each.id === id) ?? datasets[0];
  const choice = select(datasets.map((each) => [each.id, `${each.name} (${each.kind})`]), { onchange: () => choose(choice.value) });
  choice.value = dataset.id;
  const fitting = algorithms.filter((algorithm) => algorithm.trains_on.includes(dataset.kind));
  return [
    card("How it was read", h("div.row", field("Dataset", choice)), reading(dataset)),
    card("Train on it", fitting.length ? training(dataset, fitting) : muted("No algorithm trains on this kind.")),
  ];
}

function reading({ rows, read_as: readAs, labels, preview, warnings: cautions }) {
  const columns = [...new Set(preview.flatMap(Object.keys))];
  return [
    chips([`${rows.toLocaleString()} rows`, ...Object.entries(readAs).map(([name, value]) => `${name}: ${shown(value)}`)]),
    warnings(cautions),
    chips(Object.entries(labels).map(([label, count]) => `${label} × ${count.toLocaleString()}`)),
    table(columns, preview.map((row) => columns.map((name) => shown(row[name] ?? "").slice(0, 200)))),
  ];
}

function training(dataset, algorithms) {
  const name = h("input", { required: true, size: 14 });
  const description = h("input");
  const params = h("textarea.code", { rows: 2, placeholder: "{}" });
  const help = h("div.stack");
  const choice = select(algorithms.map((each, index) => [index, `${each.name} (${each.task})`]), { onchange: explain });
  choice.value = Math.max(0, algorithms.findIndex((each) => each.name === "logistic_regression"));

  function explain() {
    const { summary, params_schema: schema } = algorithms[choice.value];
    const rows = Object.entries(schema.properties).map(([key, each]) => [h("code", key), shown(each.default), each.description]);
    const reference = table(["Parameter", "Default", "Meaning"], rows);
    help.replaceChildren(muted(summary), h("details", h("summary.muted", "Parameters"), field("Parameters as JSON", params), reference));
  }

  async function train(put) {
    const { task, name: algorithm } = algorithms[choice.value];
    const request = { task, algorithm, dataset: dataset.id, params: JSON.parse(params.value || "{}"), description: description.value || null };
    const { result } = await watch(await post(path`/v1/models/${name.value}/train`, request), put);
    const model = link(result.model, "models", ...result.model.split("@"));
    return [h("p.notice.good", "Trained ", model, ". Open it to evaluate and promote it."), warnings(result.warnings)];
  }

  explain();
  return [form("Train", [field("Model name", name), field("Algorithm", choice), field("Description", description)], train), help];
}
