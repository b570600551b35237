// Who did what, when and for how much: the route and options of each extraction, and its view.

import { h } from "../dom.js";
import { SPANS, annotated, field, localTime, muted, select, shown, table } from "../widgets.js";
import { panelsPage } from "./panels.js";

const SAMPLE =
  "Maria Okafor founded Brightwell Labs in Lisbon in 2016. She sold it to Siemens last Tuesday for €40 million. " +
  "Two days later, she announced a fund for clean technologies, such as batteries and heat pumps.";
const SAMPLE_PATTERN = "[lemma=sell] goods:<noun_phrase> to buyer:<ORG> when:<date>? (for price:<money>)?";
const LOCALES = ["en-US", "en-GB", "en-AU", "en-CA", "en-IN", "de-DE", "fr-FR"];
const HUES = 6;
const SHOWN_ROWS = 40;

const hue = (number) => `hue${number % HUES}`;
const valueOf = ({ value, unit }) => [value, unit].filter(Boolean).join(" ");

function limited(rows, draw) {
  const rest = rows.length > SHOWN_ROWS && muted(`The first ${SHOWN_ROWS} of ${rows.length}.`);
  return [draw(rows.slice(0, SHOWN_ROWS)), rest];
}

const listing = (header, rows, none) => (rows.length ? limited(rows, (own) => table(header, own)) : muted(none));

function values(result, text) {
  const types = [...new Set(result.values.map(({ type }) => type))];
  return annotated(result.values, text, ({ type }) => hue(types.indexOf(type)), valueOf, "No dates or amounts found.");
}

function coreference({ clusters }, text) {
  const mentions = clusters.flatMap((cluster, number) => cluster.mentions.map((span) => ({ ...span, number })));
  // Marks cannot nest, so a mention that holds another is only in the list below.
  const holdsAnother = (outer) => mentions.some((inner) => inner !== outer && outer.start <= inner.start && inner.end <= outer.end);
  const marked = annotated(mentions.filter((span) => !holdsAnother(span)), text, ({ number }) => hue(number), ({ number }) => number + 1, "Nothing is mentioned twice.");
  const rows = clusters.map((cluster, number) => [number + 1, cluster.mentions.map((span) => span.text).join(" · ")]);
  return [marked, rows.length > 0 && listing(["Cluster", "Mentions"], rows)];
}

function roles({ predicates }, text) {
  function frame(predicate) {
    const spans = [predicate, ...predicate.arguments];
    const start = Math.min(...spans.map((span) => span.start));
    const end = Math.max(...spans.map((span) => span.end));
    const within = spans.map((span) => ({ ...span, start: span.start - start, end: span.end - start }));
    return annotated(within, text.slice(start, end), ({ roleset }) => (roleset ? "good" : ""), (span) => span.roleset ?? (span.description || span.role));
  }
  const withArguments = predicates.filter((predicate) => predicate.arguments.length);
  return withArguments.length ? limited(withArguments, (own) => own.map(frame)) : muted("No predicates found.");
}

function relations(result) {
  const rows = result.relations.map(({ subject, type, object, score }) => [subject.text, h("strong", type), object.text, shown(score)]);
  return listing(["Subject", "Relation", "Object", "Score"], rows, "No relations found.");
}

function events(result, text) {
  const pairs = result.order.map(({ before, after }) => [result.events[before].text, result.events[after].text]);
  return [
    annotated(result.events, text, "", ({ time }) => time?.value, "No events found."),
    pairs.length > 0 && listing(["Earlier", "Later"], pairs),
  ];
}

function matches(result) {
  const groups = (spans) => Object.entries(spans).map(([name, span]) => h("div", h("span.muted", `${name} `), span.text));
  const rows = [
    ...result.records.map((record) => [h("strong", record.template), "", groups(record.fields)]),
    ...result.matches.map((match) => [match.label, match.text, groups(match.groups)]),
  ];
  return listing(["Label", "Text", "Groups"], rows, "Nothing matches.");
}

export function extractPage() {
  const written = h("input", { type: "date", value: localTime().slice(0, 10) });
  const locale = select(LOCALES);
  const pattern = h("textarea.code", { rows: 2, placeholder: "With none, the model's own patterns are matched" }, SAMPLE_PATTERN);
  const kind = select([["", "The model's relations"], ["open", "Open triples"]], { "aria-label": "Kind" });
  const dated = () => ({ ...SPANS, locale: locale.value, ...(written.value && { reference_time: written.value }) });
  const inline = () => pattern.value.trim() && { patterns: [{ label: "match", pattern: pattern.value }] };
  const analyses = [
    { title: "Values", route: "values", task: "value_extractor", model: "en-values", options: dated, draw: values },
    { title: "Coreference", route: "coreference", task: "coreference", model: "en-coreference", options: SPANS, draw: coreference },
    {
      title: "Relations", route: "relations", task: "relation_extractor", model: "en-relations", control: kind,
      options: () => ({ ...SPANS, open: kind.value === "open" }), draw: relations,
    },
    { title: "Events", route: "events", task: "event_extractor", model: "en-events", options: dated, draw: events },
    { title: "Roles", route: "roles", task: "role_labeller", model: "en-roles", options: SPANS, draw: roles },
    {
      title: "Matches", route: "match", task: "matcher", model: "en-patterns", control: field("Pattern", pattern),
      options: () => ({ ...dated(), ...inline() }), draw: matches,
    },
  ];
  return panelsPage({ title: "Extract", sample: SAMPLE, analyses, controls: [field("Written on", written), field("Locale", locale)] });
}
