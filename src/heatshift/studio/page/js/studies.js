// Sizing, the sweep and sensitivity: which values to vary, and how far.
import { button, fill, h, labelled, select, swatch } from "./dom.js";
import { levers, numberAt } from "./levers.js";
import { outcome } from "./outcome.js";
import { describe } from "./schema.js";
import { on, state } from "./store.js";
import { addView, isShown } from "./tabs.js";
import { at, dotted, entries, leaves } from "./values.js";

const hasCost = ({ path }) => at(state.project.data, [...path.slice(0, 2), "investment"]) != null;
const sizes = () => levers().filter((lever) => lever.group === "Sizes");

const STUDIES = {
  size: {
    title: "Size", question: "Which sizes give the cheapest heat?", action: "Find the best sizes",
    about: "Searches the ranges for the lowest levelised cost that meets the demand, under the scenario's own strategy.",
    offered: sizes, ticked: (all) => all.filter(hasCost).slice(0, 4), limits: true,
  },
  sweep: {
    title: "Sweep", question: "How does the cost change with size?", action: "Run the sweep",
    about: "Runs every combination. Two values give a cost surface, and a click on it loads that design.",
    offered: sizes, ticked: (all) => ["units", "stores"].flatMap((section) => all.find(({ path }) => path[0] === section) ?? []), counts: true,
  },
  sensitivity: {
    title: "Sensitivity", question: "Which assumptions matter most?", action: "Run the sensitivity",
    about: "Moves prices, costs and demand one at a time, then all together at random. Add values to vary only those, over your own ranges.",
    offered: () => [], ticked: () => [], samples: true,
  },
};

function around(path) {
  const value = numberAt(path), ends = value ? [0.5 * value, 1.5 * value] : [0, 1];
  const [low, high] = ends.map((end) => Number(end.toPrecision(3))).sort((a, b) => a - b);
  return { path, key: dotted(path), low, high, ...describe(path) };
}

function addStudy(kind, study) {
  // What the user has set is kept for a reload; all else follows the scenario.
  const own = JSON.parse(sessionStorage.getItem(kind)) ?? { rows: {}, added: [], limits: "", samples: 200 };
  const keep = (holder, name, value) => ((holder[name] = value), sessionStorage.setItem(kind, JSON.stringify(own)));
  const form = h("form.card.study"), result = outcome(kind);
  let drawn = "";

  function rows() {
    const offered = study.offered(), ticked = study.ticked(offered);
    const added = own.added.filter((path) => numberAt(path) !== undefined).map(around);
    return [...offered, ...added].map((row) => ({ ...row, on: ticked.includes(row) || added.includes(row), count: 21, ...own.rows[row.key] }));
  }

  function line(row) {
    const set = (name, value) => keep(own.rows, row.key, { ...own.rows[row.key], [name]: value });
    const cell = (name, title, rules) => h("td", {}, h("input", { type: "number", step: "any", required: true, ...rules, value: row[name], "aria-label": `${row.name}, ${title}`, onchange: ({ target }) => set(name, target.valueAsNumber) }));
    const tick = h("input", { type: "checkbox", checked: row.on, id: `${kind}-${row.key}`, onchange: ({ target }) => set("on", target.checked) });
    return h("tr", {}, h("th", { scope: "row" }, h("label", {}, tick, swatch(row.colour), row.name)), cell("low", "from"), cell("high", "to"),
      h("td.unit", {}, row.unit), study.counts && cell("count", "values", { min: 2, step: 1 }));
  }

  function adder(taken) {
    const free = leaves(state.project.data).map(([path]) => path).filter((path) => path.length > 1 && numberAt(path) !== undefined && !taken.includes(dotted(path)));
    const add = (path) => (keep(own, "added", [...own.added, path]), draw());
    return labelled(taken.length ? "Also vary" : "Vary only", select([[null, "Choose a value"], ...free.map((path) => [path, describe(path).name])], null, add, { id: `${kind}-add` }));
  }

  function limits() {
    const ideas = entries(state.project.data.units).map(([name]) => `units.${name}.heat_share >= 0.6`);
    const input = h("input", { value: own.limits, list: "limits", placeholder: `e.g. ${ideas[0]}`, onchange: ({ target }) => keep(own, "limits", target.value) });
    return [labelled("Limits (optional; put ; between them)", input), h("datalist", { id: "limits" }, ideas.map((value) => h("option", { value })))];
  }

  function draw() {
    const all = rows(), samples = h("input", { type: "number", min: 10, value: own.samples, onchange: ({ target }) => keep(own, "samples", target.valueAsNumber) });
    if (drawn === (drawn = JSON.stringify(all.map(({ key, low, high }) => [key, own.rows[key]?.low ?? low, own.rows[key]?.high ?? high])))) return;
    const header = ["Vary", "From", "To", "", ...(study.counts ? ["Values"] : [])].map((name) => h("th", { scope: "col" }, name));
    fill(form, h("h3", {}, study.question), h("p.note", {}, study.about),
      all.length > 0 && h("table.ranges", {}, h("thead", {}, h("tr", {}, header)), h("tbody", {}, all.map(line))),
      h("div.usage", {}, adder(all.map((row) => row.key)), study.limits && limits(), study.samples && labelled("Random draws", samples), h("button.primary", {}, study.action)));
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const vary = rows().filter((row) => row.on).map(({ path, low, high, count }) => ({ path, low, high, count }));
    result.run({ vary, samples: own.samples, limits: own.limits.split(";").map((limit) => limit.trim()).filter(Boolean) });
  });
  addView(kind, study.title, () => (draw(), result.recall())).append(form, result.element);
  on("result", () => isShown(kind) && draw());
}

export function start() {
  for (const [kind, study] of Object.entries(STUDIES)) addStudy(kind, study);
}
