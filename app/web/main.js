// Shows the page that the address names. A page is a function from the address's parts to elements.

import { askForKey } from "./api.js";
import { analysePage } from "./pages/analyse.js";
import { chatPage } from "./pages/chat.js";
import { extractPage } from "./pages/extract.js";
import { labelPage } from "./pages/label.js";
import { modelsPage } from "./pages/models.js";
import { referencePage } from "./pages/reference.js";
import { searchPage } from "./pages/search.js";
import { trainPage } from "./pages/train.js";
import { loaded } from "./widgets.js";

const PAGES = new Map([
  ["analyse", analysePage],
  ["extract", extractPage],
  ["search", searchPage],
  ["chat", chatPage],
  ["models", modelsPage],
  ["train", trainPage],
  ["label", labelPage],
]);

function route() {
  const [, asked, ...parts] = location.hash.split("/");
  const name = PAGES.has(asked) ? asked : "analyse";
  const isReference = location.pathname.endsWith("/docs");
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.href.endsWith(isReference ? "/docs" : `#/${name}`);
    link.ariaCurrent = isCurrent ? "page" : null;
    if (isCurrent) document.title = `${link.textContent} · Syntagma`;
  }
  const page = isReference ? referencePage : PAGES.get(name);
  document.querySelector("main").replaceChildren(loaded(() => page(...parts.map(decodeURIComponent))));
}

const { dataset } = document.documentElement;
dataset.theme = localStorage.getItem("syntagma-theme") ?? "";
document.querySelector("#theme").onclick = () => {
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.setItem("syntagma-theme", (dataset.theme = isDark ? "light" : "dark"));
};
document.querySelector("#key").onclick = async () => {
  if (await askForKey("It is kept in this tab only. Leave it empty to forget it.")) route();
};
addEventListener("hashchange", route);
route();
