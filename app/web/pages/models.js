// The registry: versions, aliases, lineage and cards.

import { call, get, listAll, path, post, send } from "../api.js";
import { h } from "../dom.js";
import { markdown } from "../markdown.js";
import { card, chips, download, field, form, link, loaded, muted, outlet, select, shown, table, warnings, when } from "../widgets.js";
import { evaluating } from "./evaluation.js";

export const modelsPage = (name, version) => (name ? modelPage(name, Number(version)) : listPage());

async function listPage() {
  const rows = (await listAll("/v1/models")).map((model) => [
    h("strong", link(model.name, "models", model.name)),
    model.task,
    chips(Object.entries(model.aliases).map(([alias, version]) => `${alias}\u00a0→\u00a0${version}`)),
    model.description,
  ]);
  const listing = rows.length ? table(["Name", "Task", "Aliases", "Description"], rows) : muted("There are no models.");
  return [h("h1", "Models"), card(null, listing, h("p", link("Train your own", "train")))];
}

async function modelPage(name, number) {
  const url = path`/v1/models/${name}`;
  const model = await get(url);
  const version = await get(`${url}/versions/${number || model.latest_version}`);
  const overview = outlet();
  const refresh = () => overview.show(async () => versionsAndAliases(await get(url), refresh));
  refresh();
  return [
    h("h1", version.model),
    version.description && h("p", version.description),
    overview,
    await evaluating(model, version, refresh),
    card("Details", details(version)),
    version.card && card("Card", markdown(version.card)),
  ];
}

function versionsAndAliases(model, refresh) {
  const aliases = Object.keys(model.aliases);
  const rows = model.versions.toReversed().map((each) => [
    link(each.model, "models", each.name, each.version),
    chips(aliases.filter((alias) => model.aliases[alias] === each.version)),
    each.algorithm,
    when(each.created_at),
  ]);
  const alias = h("input", { value: "default", required: true, size: 10 });
  const target = select(model.versions.toReversed().map((each) => each.version));
  async function promote() {
    const move = { version: Number(target.value), expected_version: Number(model.aliases[alias.value]) || 0 };
    await call("PUT", path`/v1/models/${model.name}/aliases/${alias.value}`, move);
    refresh();
  }
  return h(
    "div.grid",
    card("Versions", table(["Version", "Aliases", "Algorithm", "Created"], rows)),
    card("Aliases", form("Promote", [field("Alias", alias), field("Version", target)], promote), aliases.map((each) => history(model, each, refresh))),
  );
}

function history(model, alias, refresh) {
  const url = path`/v1/models/${model.name}/aliases/${alias}`;
  const failure = outlet();
  const onclick = () => failure.show(() => post(`${url}/rollback`, { expected_version: model.aliases[alias] }).then(refresh));
  const moves = outlet();
  const row = (move) => [move.action, move.version, move.created_by, when(move.created_at)];
  const ontoggle = () => moves.show(async () => table(["Move", "Version", "By", "When"], (await get(`${url}/history`)).items.map(row)));
  return [
    h("div.row", h("strong.grow", `${alias} → ${model.aliases[alias]}`), h("button", { onclick }, `Roll back ${alias}`)),
    failure,
    h("details", { ontoggle }, h("summary.muted", "History"), moves),
  ];
}

function lineage(version) {
  const parent = ([role, reference]) => {
    const [name, number] = reference.split("@");
    const further = loaded(async () => lineage(await get(path`/v1/models/${name}/versions/${number}`)));
    return h("li", `${role}: `, link(reference, "models", name, number), further);
  };
  const data = Object.entries(version.data_digests).map(([role, digest]) => h("li", `${role}: `, h("code", digest.slice(0, 12))));
  return h("ul", Object.entries(version.dependencies).map(parent), data);
}

function details(version) {
  const failure = outlet();
  async function save() {
    const response = await send("GET", path`/v1/models/${version.name}/versions/${version.version}/export`);
    if (!response.ok) throw new Error((await response.json()).detail);
    download(`${version.name}-${version.version}.zip`, await response.blob());
  }
  const pairs = (values) => chips(Object.entries(values).map(([name, value]) => `${name}: ${shown(value).slice(0, 80)}`));
  const { dev = {}, ...training } = version.metrics;
  const rows = [
    ["Made by", `${version.algorithm} (${version.origin})`],
    ["Lineage", lineage(version)],
    ["Parameters", pairs(version.params)],
    ["Training", pairs(training)],
    version.metrics.dev && ["Dev scores", pairs(Object.fromEntries(Object.entries(dev).filter(([, value]) => typeof value === "number")))],
    ["Licence", version.license ?? "Not stated"],
    ["Size", `${Math.ceil(version.artifact_bytes / 1000).toLocaleString()} kB`],
  ];
  const exporting = h("div.row", h("button", { onclick: () => failure.show(save) }, "Export"));
  return [warnings(version.warnings), table([], rows.filter(Boolean)), exporting, failure];
}
