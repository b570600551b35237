// Active learning: label what the model is least sure of, from the keyboard.

import { get, listAll, path, post, uploadDataset } from "../api.js";
import { h } from "../dom.js";
import { learningCurve } from "../drawings.js";
import { card, field, form, go, link, muted, outlet, percent, table, warnings, watch } from "../widgets.js";

const ANNOTATOR = "syntagma-annotator";

export const labelPage = (id) => (id ? projectPage(id) : listPage());

async function listPage() {
  const projects = await listAll("/v1/labelling/projects");
  const rows = projects.map((each) => [link(each.name ?? each.id, "label", each.id), each.labels.join(", "), each.rows]);
  const name = h("input", { required: true, size: 14 });
  const labels = h("input", { required: true, placeholder: "positive, negative" });
  const [pool, gold] = [true, false].map((required) => h("input", { type: "file", required }));
  async function create() {
    const project = await post("/v1/labelling/projects", {
      name: name.value,
      labels: labels.value.split(",").map((label) => label.trim()).filter(Boolean),
      dataset: (await uploadDataset(pool.files[0], "text")).id,
      gold_dataset: gold.files.length ? (await uploadDataset(gold.files[0], "labelled")).id : null,
    });
    go("label", project.id);
  }
  const fields = [field("Name", name), field("Labels", labels), field("Texts to label", pool), field("Gold set, to score against", gold)];
  return [
    h("h1", "Label"),
    rows.length ? card("Projects", table(["Name", "Labels", "Texts"], rows)) : muted("There is no project yet."),
    card("Start a project", form("Start", fields, create)),
  ];
}

async function projectPage(id) {
  const url = path`/v1/labelling/projects/${id}`;
  const project = await get(url);
  const annotator = h("input", { value: localStorage.getItem(ANNOTATOR) ?? "", placeholder: "optional" });
  annotator.onchange = () => localStorage.setItem(ANNOTATOR, annotator.value);
  const who = () => (annotator.value ? { annotator: annotator.value } : {});
  const [question, progress, failure] = [outlet(), outlet(), outlet()];
  const desk = h("section.card", { tabindex: 0, "aria-label": "Question" }, question, failure);
  let queue = [];
  let isBusy = false;

  async function ask() {
    if (!queue.length) {
      const asked = await post(`${url}/questions`, { ...who(), documents: 5, features: 3 });
      queue = [...asked.documents, ...asked.features];
    }
    desk.focus({ preventScroll: true });
    if (!queue.length) return muted("Nothing is left to label.");
    const [item] = queue;
    const choice = (label, index) => h("button", { onclick: () => answer(label) }, index < 9 && h("kbd", index + 1), label);
    return [
      h("h2", "id" in item ? "Which label fits this text?" : `Does this word point to a label? It is in ${item.documents} texts.`),
      h("p.document", item.text),
      h("div.row", project.labels.map(choice), h("button", { onclick: () => answer(null) }, h("kbd", "S"), "Skip")),
    ];
  }

  async function answer(label) {
    if (isBusy || !queue.length) return;
    isBusy = true;
    const [item] = queue;
    await failure.show(async () => {
      const given = "id" in item ? { documents: [{ id: item.id, label }] } : { features: [{ text: item.text, label }] };
      const reply = await post(`${url}/labels`, { ...who(), ...given });
      queue.shift(); // only once it is stored, so that a failure loses nothing
      progress.show(() => standing(url));
      return warnings(reply.warnings);
    });
    await question.show(ask);
    isBusy = false;
  }

  desk.onkeydown = ({ key, ctrlKey, metaKey, altKey, repeat }) => {
    if (ctrlKey || metaKey || altKey || repeat) return;
    if (key.toLowerCase() === "s") answer(null);
    else if (/^[1-9]$/.test(key) && key <= project.labels.length) answer(project.labels[key - 1]);
  };
  question.show(ask);
  progress.show(() => standing(url));
  const heading = h("div.row", h("h1.grow", project.name ?? project.id), field("Your name", annotator));
  return [heading, warnings(project.warnings), desk, h("div.grid", card("Progress", progress), publishing(url))];
}

async function standing(url) {
  const [curve, agreement] = await Promise.all([listAll(`${url}/curve`), get(`${url}/agreement`)]);
  const latest = curve.toSorted((a, b) => a.revision - b.revision).at(-1);
  if (!latest?.revision) return muted("No labels yet. Press a number key to give one.");
  const scored = curve.filter((point) => point.accuracy !== null);
  return [
    h("p", `${latest.documents} texts and ${latest.features} words labelled.`, scored.length > 0 && ` Accuracy ${percent(latest.accuracy)}.`),
    scored.length ? learningCurve(scored.map((point) => [point.documents + point.features, point.accuracy])) : muted("A gold set would give a learning curve."),
    agreement.documents > 0 && muted(`People agree on ${percent(agreement.observed)} of ${agreement.documents} shared texts.`),
  ];
}

function publishing(url) {
  const model = h("input", { required: true });
  async function publish(put) {
    const { result } = await watch(await post(`${url}/publish`, { model: model.value }), put);
    return h("p.notice.good", "Published ", link(result.model, "models", ...result.model.split("@")));
  }
  return card("Publish", muted("Register the classifier as it stands as a version."), form("Publish", [field("Model name", model)], publish));
}
