// Trees and curves as SVG. They are styled by attributes, so a saved file looks the same.

import { h, svg } from "./dom.js";
import { download, percent } from "./widgets.js";

const FONT = "system-ui, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function label(x, y, text, size, attributes = {}) {
  const legal = text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd"); // XML has no form for these
  return svg("text", { x, y, "font-size": size, "text-anchor": "middle", fill: "currentColor", ...attributes }, legal);
}

const stroke = (d, attributes) => svg("path", { d, fill: "none", stroke: "currentColor", ...attributes });
const FAINT = { opacity: 0.55 };
const ACCENT = { class: "accent" };

function figure(name, width, height, shapes) {
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const drawing = svg("svg", { ...size, role: "img", "aria-label": name, "font-family": FONT }, shapes);
  const file = () => new Blob([new XMLSerializer().serializeToString(drawing)], { type: "image/svg+xml" });
  const save = h("button.quiet", { onclick: () => download(`${name}.svg`, file()) }, "Save SVG");
  return h("div", h("div.scroll", { tabindex: 0 }, drawing), save);
}

export function dependencyArcs(tokens) {
  let width = 0;
  const centres = tokens.map((token) => {
    const room = Math.max(textWidth(token.text, 15), textWidth(token.deprel, 11) + 8, 40) + 18;
    width += room;
    return width - room / 2;
  });
  const arcs = tokens
    .filter((token) => token.head)
    .map((token) => ({ token, low: Math.min(token.id, token.head), high: Math.max(token.id, token.head) }))
    .sort((a, b) => a.high - a.low - (b.high - b.low));
  for (const arc of arcs) {
    const under = arcs.filter((other) => other.level && other.low < arc.high && other.high > arc.low);
    arc.level = 1 + Math.max(0, ...under.map((other) => other.level));
  }
  const base = 26 + 22 * Math.max(0, ...arcs.map((arc) => arc.level));
  const arrow = (x) => svg("path", { d: `M${x} ${base}l-3.5 -7h7z`, fill: "currentColor", ...FAINT });

  const shapes = tokens.map((token, index) => {
    const x = centres[index];
    const root = !token.head && [stroke(`M${x} 16V${base - 6}`, FAINT), label(x, 11, token.deprel, 11, ACCENT)];
    return [root, arrow(x), label(x, base + 17, token.text, 15), label(x, base + 33, token.upos, 10, FAINT)];
  });
  for (const { token, level } of arcs) {
    const side = Math.sign(token.id - token.head);
    const [from, to, top] = [centres[token.head - 1] + side * 7, centres[token.id - 1], base - 22 * level];
    const path = `M${from} ${base}V${top + 8}q0 -8 ${side * 8} -8H${to - side * 8}q${side * 8} 0 ${side * 8} 8V${base - 6}`;
    shapes.push(stroke(path, FAINT), label((from + to) / 2, top - 4, token.deprel, 11, ACCENT));
  }
  return figure("dependencies", width, base + 40, shapes);
}

export function constituencyTree(root) {
  const shapes = [];
  let [width, height] = [0, 0];
  function place(node, y, room = 0) {
    if (!node.children?.length) {
      const text = node.text ?? node.label;
      const own = Math.max(textWidth(text, 15), room) + 18;
      width += own;
      height = Math.max(height, y + 8);
      shapes.push(label(width - own / 2, y, text, 15));
      return width - own / 2;
    }
    const isTag = node.children.length === 1 && "text" in node.children[0];
    const below = node.children.map((child) => place(child, y + (isTag ? 19 : 38), textWidth(node.label, 12)));
    const x = (below[0] + below.at(-1)) / 2;
    shapes.push(label(x, y, node.label, 12, isTag ? FAINT : ACCENT));
    if (!isTag) shapes.push(below.map((child) => stroke(`M${x} ${y + 5}L${child} ${y + 25}`, FAINT)));
    return x;
  }
  place(root, 14);
  return figure("constituents", width, height, shapes);
}

/** Points are [labels given, accuracy]. */
export function learningCurve(points) {
  const last = Math.max(1, ...points.map(([labels]) => labels));
  const x = (labels) => 48 + (labels / last) * 240;
  const y = (share) => 140 - share * 130;
  const grid = [0, 0.5, 1].map((share) => [
    stroke(`M48 ${y(share)}H288`, { opacity: 0.2 }),
    label(22, y(share) + 4, percent(share), 11, FAINT),
  ]);
  const line = stroke(`M${points.map(([n, share]) => `${x(n)} ${y(share)}`).join("L")}`, { ...ACCENT, "stroke-width": 2 });
  const dots = points.map(([n, share]) => svg("circle", { cx: x(n), cy: y(share), r: 2.5, fill: "currentColor", ...ACCENT }));
  return figure("learning curve", 300, 164, [grid, line, dots, label(168, 158, `0 to ${last} labels`, 11, FAINT)]);
}
