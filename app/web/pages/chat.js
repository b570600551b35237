// A conversation with a dialogue model. The page keeps the state, as any caller does.

import { listAll, post } from "../api.js";
import { h } from "../dom.js";
import { copyButtons } from "../snippets.js";
import { card, field, form, localTime, muted, select, warnings } from "../widgets.js";

export async function chatPage() {
  const names = (await listAll("/v1/models")).filter(({ task }) => task === "dialogue").map(({ name }) => name);
  const help = muted("To make a bot of your own, write its frames in a YAML file, and run ", h("code", "syntagma import NAME FILE --format frames"), ".");
  if (!names.length) return [h("h1", "Chat"), help];

  const model = select(names, { onchange: restart });
  const turns = h("div.stack.turns", { role: "log", "aria-label": "Conversation" });
  const details = h("pre");
  const message = h("input", { required: true, autocomplete: "off" });
  let talk = {}; // the state, and the version that made it

  function request(text) {
    const turn = { text, ...(talk.state && { state: talk.state }) };
    return ["/v1/dialogue", { model: talk.model ?? model.value, turns: [turn], reference_time: localTime() }];
  }
  const { buttons, box } = copyButtons(() => request(message.value));

  function restart() {
    talk = {};
    turns.replaceChildren();
    details.replaceChildren();
  }

  async function say() {
    const [text, current] = [message.value.toWellFormed(), talk];
    const reply = await post(...request(text));
    if (current !== talk) return null; // the conversation was started again meanwhile
    const [{ reply: said, warnings: doubts, ...rest }] = reply.results;
    talk = { model: reply.model, state: rest.state };
    const outcome = rest.done && muted("Done. ", rest.frame && h("code", JSON.stringify(rest.frame)));
    turns.append(h("p.turn.own", text), h("p.turn", { title: rest.act }, said), outcome || "");
    turns.scrollTop = turns.scrollHeight;
    details.textContent = JSON.stringify(rest, null, 2);
    if (message.value === text) message.value = "";
    return warnings(doubts);
  }

  const heading = h("div.row.fields", field("Model", model), h("button", { onclick: restart }, "Start again"), h("span.grow"), buttons);
  const sending = form("Send", [h("label.grow", "Message", message)], say);
  return [h("h1", "Chat"), card(null, heading, box, turns, sending), h("details", h("summary.muted", "The last turn's act and state"), details), help];
}
