// The present design beside a pinned one, and under other strategies.
import { table } from "./blocks.js";
import { button, fill, h } from "./dom.js";
import { change } from "./headlines.js";
import { outcome } from "./outcome.js";
import { describe, formsOf } from "./schema.js";
import { act, actAndRun, on, state } from "./store.js";
import { addView, isShown } from "./tabs.js";
import { differences } from "./values.js";
import { words } from "./words.js";

const USUAL = ["optimal", "rolling", "merit_order", "fixed_order"], NOTHING = "-";
const pinned = h("div.blocks");

function figureTable() {
  const designs = [state.pinned.figures, state.result?.figures ?? []], name = ({ label, unit }) => `${label} (${unit})`;
  const rows = [...new Set(designs.toReversed().flat().map(name))].map((title) => {
    const [before, now] = designs.map((figures) => figures.find((figure) => name(figure) === title));
    return [title, before?.text ?? NOTHING, now?.text ?? NOTHING, (now && change(now)) ?? NOTHING];
  });
  return table({ title: "What comes of it", header: ["Figure", "Pinned", "Present", "Change"], rows });
}

function inputTable() {
  const rows = differences(state.pinned.data, state.project.data).map(([path, before, now]) => {
    const { name, unit } = describe(path, now === undefined ? state.pinned.data : state.project.data);
    return [unit ? `${name} (${unit})` : name, String(before ?? NOTHING), String(now ?? NOTHING)];
  });
  return table({ title: "What differs", header: ["Input", "Pinned", "Present"], rows, note: !rows.length && "Nothing yet. Move a slider, or change the plant." });
}

function draw() {
  if (!isShown("compare")) return;
  const pin = button(state.pinned ? "Pin the present design instead" : "Pin this design", () => act("do/pin"), state.pinned ? "" : "primary");
  const back = state.pinned && button("Go back to the pinned design", () => actAndRun("do/restore"));
  const tables = state.pinned ? [inputTable(), figureTable()] : [];
  tables[1]?.classList.add("live");
  fill(pinned, h("section.card", {}, h("h3", {}, "Is this design better than that one?"),
    h("p.note", {}, "Pin a design, then change anything: each figure shows its difference."), h("div.row", {}, pin, back)), tables);
}

export function start() {
  const result = outcome("compare"), names = formsOf(state.schema.properties.control)[0].properties.strategy.enum;
  const tick = (name) => h("label.tick", {}, h("input", { type: "checkbox", name: "strategy", value: name, checked: USUAL.includes(name) }), words(name));
  const submit = (event) => (event.preventDefault(), result.run({ strategies: new FormData(event.target).getAll("strategy") }));
  const form = h("form.card.study", { onsubmit: submit }, h("h3", {}, "What would a real controller earn?"),
    h("p.note", {}, "Runs the present plant under each strategy. Optimal knows the whole year in advance; the others do not."),
    h("div.ticks", {}, names.map(tick)), h("div.row", {}, h("button.primary", {}, "Compare strategies")));
  addView("compare", "Compare", () => (draw(), result.recall())).append(pinned, form, result.element);
  on("result", draw);
  on("project", () => state.origin === "action" && draw());
}
