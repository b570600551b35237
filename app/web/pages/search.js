// Collections from files, one query in the three modes, and the answers to a question.

import { call, listAll, path, post, uploadDataset } from "../api.js";
import { h } from "../dom.js";
import { copyButtons } from "../snippets.js";
import { SPANS, card, field, form, go, highlighted, loaded, muted, select, shown, warnings, watch } from "../widgets.js";

const MODES = { hybrid: "Hybrid", keyword: "Keyword", semantic: "Semantic" };
const SHOWN_CHARS = 400;
let notices = [];

export async function searchPage(chosen) {
  const collections = await listAll("/v1/collections");
  const told = warnings(notices);
  notices = [];
  const none = muted("There is no collection yet. Make one from a file below.");
  return [h("h1", "Search"), told, collections.length ? querying(collections, chosen) : none, loading()];
}

function querying(collections, chosen) {
  const names = collections.map(({ name, documents }) => [name, `${name} (${documents.toLocaleString()})`]);
  const collection = select(names);
  if (collections.some(({ name }) => name === chosen)) collection.value = chosen;
  const query = h("input", { type: "search", required: true });
  const fields = [field("Collection", collection), h("label.grow", "Query", query)];
  const columns = () => Object.keys(MODES).map((mode) => column(collection.value, query.value, mode));
  const question = h("input", { required: true, placeholder: "How long does a refund take?" });
  return [
    form("Search", fields, () => h("div.columns", columns())),
    form("Ask", [h("label.grow", "Question", question)], () => answers(collection.value, question.value)),
  ];
}

async function answers(name, question) {
  const request = [path`/v1/collections/${name}/answer`, { questions: [question], k: 3, ...SPANS }];
  const { buttons, box } = copyButtons(() => request);
  const [result] = (await post(...request)).results;
  const found = result.answers.length ? result.answers.map(answer) : muted("The documents do not seem to say.");
  const heading = h("div.row", h("h2.grow", "Answers"), buttons);
  return h("section.card", { "aria-label": "Answers" }, heading, box, warnings(result.warnings), found);
}

function answer({ id, score, start, end, sentence }) {
  const within = { start: start - sentence.start, end: end - sentence.start };
  const quoted = highlighted(sentence.text, [within], (_, covered) => h("mark.good", covered));
  return h("article", h("div.row", h("strong.grow", id), h("span.muted", shown(score))), quoted);
}

function column(name, query, mode) {
  const request = [path`/v1/collections/${name}/search`, { queries: [query], mode, passage: true, ...SPANS }];
  const { buttons, box } = copyButtons(() => request);
  const hits = loaded(async () => {
    const [result] = (await post(...request)).results;
    return [warnings(result.warnings), result.hits.length ? result.hits.map(hit) : muted("No hits.")];
  });
  return h("section.card", { "aria-label": MODES[mode] }, h("div.row", h("h2.grow", MODES[mode]), buttons), box, hits);
}

function hit({ id, score, text, passage }) {
  const body =
    text.length > SHOWN_CHARS
      ? h("p.text", `… ${(passage?.text ?? text).slice(0, SHOWN_CHARS)} …`)
      : highlighted(text, passage && passage.text !== text.trim() ? [passage] : [], (_, covered) => h("mark", covered));
  const place = [passage?.page && `Page ${passage.page}`, passage?.heading].filter(Boolean).join(": ");
  return h("article", h("div.row", h("strong.grow", id), h("span.muted", shown(score))), place && muted(place), body);
}

function loading() {
  const name = h("input", { required: true });
  const file = h("input", { type: "file", required: true });
  async function load(put) {
    const url = path`/v1/collections/${name.value}`;
    const dataset = await uploadDataset(file.files[0], "documents");
    await call("PUT", url, {});
    const job = await watch(await post(`${url}/load`, { dataset: dataset.id }), put);
    notices = [...dataset.warnings, ...(job.result.warnings ?? [])];
    go("search", name.value, job.id);
  }
  const help = muted("A PDF, Word, HTML or Markdown file, or a zip of them; a spreadsheet or JSON with a text column; or plain text with one document a line. An existing collection is added to.");
  return card("Make a collection", help, form("Load", [field("Name", name), field("File", file)], load));
}
