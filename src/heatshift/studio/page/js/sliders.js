// The sliders beside every view.
import { byId, fill, h, select, swatch } from "./dom.js";
import { levers } from "./levers.js";
import { formsOf } from "./schema.js";
import { edit, on, slide, state } from "./store.js";
import { at } from "./values.js";
import { words } from "./words.js";

let drawn = "", gestures = 0;
const newGesture = () => `${Date.now()}-${gestures++}`;

function slider({ path, key, name, unit, value, low, high, step, colour }) {
  let gesture = newGesture();
  const range = h("input", { type: "range", id: `slider-${key}`, min: low, max: high, step, value, "aria-label": name, title: key });
  const number = h("input", { id: `number-${key}`, value, "aria-label": `${name}, exactly`, inputmode: "decimal", autocomplete: "off" });
  const paint = () => range.style.setProperty("--share", `${(100 * (range.value - low)) / (high - low)}%`);
  range.addEventListener("input", () => {
    paint();
    number.value = range.value;
    slide(path, Number(range.value), gesture);
  });
  range.addEventListener("change", () => (gesture = newGesture()));
  number.addEventListener("change", () => edit([{ path, typed: number.value }]));
  paint();
  const title = h("label", { for: range.id }, swatch(colour), name);
  return h("div.slider", { style: colour && `--tint:${colour}` }, title, h("span.reading", {}, number, h("span.unit", {}, unit)), range);
}

function strategies(chosen) {
  const names = formsOf(state.schema.properties.control)[0].properties.strategy.enum.map((name) => [name, words(name)]);
  const choose = (value) => edit([{ path: ["control", "strategy"], value }]);
  return h("section", {}, h("h2", {}, "Strategy"), select(names, chosen, choose, { id: "strategy", "aria-label": "Strategy" }));
}

function draw() {
  if (state.origin === "slider") return void (drawn = "");
  const all = levers(), strategy = at(state.project.data, ["control", "strategy"]) ?? "optimal";
  if (drawn === (drawn = JSON.stringify([all, strategy]))) return;
  const groups = [...new Set(all.map((lever) => lever.group))];
  fill(byId("sliders"), groups.map((group) => h("section", {}, h("h2", {}, group), all.filter((lever) => lever.group === group).map(slider))), strategies(strategy));
}

export function start() {
  on("project", draw);
  on("result", draw);
}
