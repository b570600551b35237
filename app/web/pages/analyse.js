// The core analyses: the route and options of each, and how its result is drawn.

import { h } from "../dom.js";
import { constituencyTree, dependencyArcs } from "../drawings.js";
import { SPANS, annotated, bars, chips, highlighted, muted, shown } from "../widgets.js";
import { panelsPage } from "./panels.js";

const SAMPLE = "The museum in Lisbon was wonderful, and the staff were so kind. I would definately go back.";
const TONES = { positive: "good", negative: "bad" };
const DRAWN_SENTENCES = 8;

function sentiment(result, text) {
  const strongest = Math.max(...result.evidence.map((span) => Math.abs(span.weight)));
  const [towards, against] = { positive: ["good", "bad"], negative: ["bad", "good"] }[result.label] ?? ["", "warm"];
  const mark = ({ weight }, covered) =>
    h(`mark.${weight > 0 ? towards : against}`, { strength: Math.abs(weight) / strongest, title: shown(weight) }, covered);
  return [
    highlighted(text, result.evidence.filter(({ weight }) => Math.abs(weight) >= strongest / 4), mark),
    bars(Object.entries(result.scores).map(([label, share]) => [label === result.label ? h("strong", label) : label, share, TONES[label]])),
  ];
}

function surprise(result, text) {
  const mark = ({ log10_prob: log }, covered) =>
    h("mark.warm", { strength: log === null ? 1 : Math.min((log / 6) ** 2, 1), title: `log10 probability ${shown(log)}` }, covered);
  return [
    highlighted(text, result.tokens, mark),
    muted(`Stronger colour is more surprising. Perplexity ${shown(result.perplexity ?? "infinite")}.`),
  ];
}

function eachSentence(draw) {
  return ({ sentences }) => [
    sentences.slice(0, DRAWN_SENTENCES).map(draw),
    sentences.length > DRAWN_SENTENCES && muted(`The first ${DRAWN_SENTENCES} of ${sentences.length} sentences.`),
  ];
}

const ANALYSES = [
  { title: "Sentiment", route: "sentiment", task: "classifier", model: "en-sentiment", options: { ...SPANS, explain: true }, draw: sentiment },
  {
    title: "Tokens", route: "tokenize", task: "tokenizer", model: "en-tokenizer", options: {},
    draw: ({ sentences }) => sentences.map(({ tokens }) => chips(tokens.map((token) => token.text))),
  },
  {
    title: "Dependencies", route: "parse", task: "dependency_parser", model: "en-parser", options: {}, wide: true,
    draw: eachSentence(({ tokens }) => dependencyArcs(tokens)),
  },
  {
    title: "Entities", route: "entities", task: "tagger", model: "en-entities", options: SPANS,
    draw: (result, text) => annotated(result.entities, text, "", (entity) => entity.label, "No names found."),
  },
  {
    title: "Spelling", route: "spell", task: "speller", model: "en-speller", options: SPANS,
    draw: (result, text) => annotated(result.corrections, text, "bad", (fix) => `→ ${fix.suggestions.slice(0, 3).join(", ")}`, "No misspellings found."),
  },
  { title: "Surprise", route: "lm/score", task: "lm", model: "en-lm", options: { ...SPANS, per_token: true }, draw: surprise },
  {
    title: "Next words", route: "lm/next", task: "lm", model: "en-lm", options: { k: 5 },
    prefix: (text) => text.trimEnd().replace(/[.!?]$/, ""), // after a full stop, only the end is likely
    draw: ({ candidates }) => bars(candidates.map(({ token, probability }) => [token === "</s>" ? "(end)" : token, probability])),
  },
  {
    title: "Constituents", route: "parse/constituency", task: "constituency_parser", model: "en-constituency", options: {}, wide: true,
    draw: eachSentence(({ parses }) => (parses[0]?.tree ? constituencyTree(parses[0].tree) : muted("No tree to draw."))),
  },
];

export const analysePage = () => panelsPage({ title: "Analyse", sample: SAMPLE, analyses: ANALYSES });
