// The Markdown that model cards use. HTML stays text, and a link shows only its words.

import { h } from "./dom.js";
import { table } from "./widgets.js";

export function inline(text) {
  return text
    .replace(/\[([^\][]+)\]\([^()]*\)/g, "$1")
    .split(/(`[^`]+`|\*\*[^*]+\*\*)/)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      return part.startsWith("`") ? h("code", part.slice(1, -1)) : h("strong", part.slice(2, -2));
    });
}

function block(text) {
  if (/^#+ /.test(text)) return h("h3", inline(text.replace(/^#+ /, "")));
  if (text.startsWith("- ")) return h("ul", text.slice(2).split("\n- ").map((item) => h("li", inline(item))));
  if (!text.startsWith("|")) return h("p", inline(text));
  const [header, , ...rows] = text.split("\n").map((line) => line.split("|").slice(1, -1).map(inline));
  return table(header, rows);
}

export function markdown(text) {
  const parts = text.split(/^```.*\n?/m).map((part, index) => {
    if (index % 2) return h("pre", part);
    return part.split(/\n\s*\n/).map((each) => each.trim()).filter(Boolean).map(block);
  });
  return h("div.stack", parts);
}
