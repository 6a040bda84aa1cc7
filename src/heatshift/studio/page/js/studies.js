// Sizing, the sweep and sensitivity: which values to vary, and how far.
import { fill, h, labelled, select, swatch, tick } from "./dom.js";
import { effortNote } from "./effort.js";
import { limitRows, limitText } from "./limits.js";
import { outcome } from "./outcome.js";
import { rangeOf, sizeRanges, variable } from "./ranges.js";
import { describe } from "./schema.js";
import { render, state } from "./store.js";
import { addView } from "./tabs.js";
import { at, dotted } from "./values.js";

/** A size of something that is yet to be paid for. */
function isToBuild({ path, group }) {
  const investment = at(state.project.data, [...path.slice(0, 2), "investment"]);
  return group && investment != null && investment.remaining_years == null && Object.keys(investment).length > 0;
}

const STUDIES = {
  size: {
    title: "Size", question: "What should be built, and when, for the cheapest heat?", action: "Find the best sizes",
    about: "Searches the ranges for the lowest levelised cost that meets the demand, under the scenario's own strategy. Each value that is ticked makes it slower.",
    offered: sizeRanges, ticked: (all) => all.filter(isToBuild).slice(0, state.most_keys), limits: true, stops: true,
  },
  sweep: {
    title: "Sweep", question: "How does the cost change with size?", action: "Run the sweep",
    about: "Runs every combination. Two values give a cost surface, and a click on it loads that design.",
    offered: sizeRanges, limits: true, counts: true,
    ticked: (all) => ["units", "stores"].flatMap((section) => [...all.filter(isToBuild), ...all].find(({ path }) => path[0] === section) ?? []),
  },
  sensitivity: {
    title: "Sensitivity", question: "Which assumptions matter most?", action: "Run the sensitivity",
    about: "Moves prices, costs and demand one at a time, then all together at random. Add values to vary only those, over your own ranges.",
    offered: () => [], ticked: () => [], series: true, samples: true,
  },
};

function addStudy(kind, study) {
  // What the user has set is kept for a reload; all else follows the scenario.
  const own = JSON.parse(sessionStorage.getItem(kind)) ?? { rows: {}, added: [], limits: [], samples: 200, max_designs: null };
  const keep = (holder, name, value) => ((holder[name] = value), sessionStorage.setItem(kind, JSON.stringify(own)), render());
  const form = h("form.card.study"), result = outcome(kind), effort = effortNote();
  const number = (value, set, attributes) => h("input", { type: "number", value, onchange: ({ target }) => set(target.value === "" ? "" : target.valueAsNumber), ...attributes });

  function rows() {
    const offered = study.offered(), ticked = study.ticked(offered), free = variable(study.series).map(dotted);
    const added = own.added.filter((path) => free.includes(dotted(path)) && !offered.some(({ key }) => key === dotted(path))).map(rangeOf);
    return [...offered, ...added].map((row) => ({ ...row, on: ticked.includes(row) || added.includes(row), count: 21, ...own.rows[row.key] }));
  }

  function line(row) {
    const set = (name, value) => keep(own.rows, row.key, { ...own.rows[row.key], [name]: value });
    const cell = (name, title, rules) => h("td", {}, number(row[name], (value) => set(name, value), { step: "any", required: row.on, ...rules, "aria-label": `${row.name}, ${title}` }));
    const box = h("input", { type: "checkbox", checked: row.on, id: `${kind}-${row.key}`, onchange: ({ target }) => set("on", target.checked) });
    return h("tr", { "data-key": row.key }, h("th", { scope: "row" }, h("label", {}, box, swatch(row.colour), row.name)), cell("low", "from"), cell("high", "to"),
      h("td.unit", {}, row.unit), study.counts && cell("count", "values", { min: 2, step: 1 }));
  }

  function adder(taken) {
    const free = variable(study.series).filter((path) => !taken.includes(dotted(path))), add = (path) => keep(own, "added", [...own.added, path]);
    return labelled(taken.length ? "Also vary" : "Vary only", select([[null, "Choose a value"], ...free.map((path) => [path, describe(path).name])], null, add, { id: `${kind}-add` }));
  }

  const mayBeQuick = () => study.stops && state.project.data.control?.strategy === "rolling";

  function asked() {
    const vary = rows().filter((row) => row.on).map(({ path, low, high, count, relative }) => ({ path, low, high, count: count || undefined, relative }));
    return { kind, vary, samples: own.samples, limits: own.limits.map(limitText), max_designs: own.max_designs || undefined, quick: Boolean(mayBeQuick() && own.quick) };
  }

  function draw() {
    const all = rows(), header = ["Vary", "From", "To", "", ...(study.counts ? ["Values"] : [])].map((name) => h("th", { scope: "col" }, name));
    const setting = (label, name, rules) => labelled(label, number(own[name], (value) => keep(own, name, value), rules));
    fill(form, h("h3", {}, study.question), h("p.note", {}, study.about),
      all.length > 0 && h("table.ranges", {}, h("thead", {}, h("tr", {}, header)), h("tbody", {}, all.map(line))),
      study.limits && h("div.limits", {}, limitRows(own.limits, (limits) => keep(own, "limits", limits))),
      mayBeQuick() && tick("The quick way: search under Optimal, then check the best design under Rolling", own.quick, (on) => keep(own, "quick", on)),
      h("div.usage", {}, adder(all.map((row) => row.key)), study.samples && setting("Random draws", "samples", { min: 10, required: true }),
        study.stops && setting("Stop after so many designs", "max_designs", { min: 1, max: 10000, placeholder: "When the best is found" }), result.starter(study.action)),
      effort(asked()));
    return result.draw();
  }

  form.onsubmit = (event) => (event.preventDefault(), result.run(asked()));
  addView(kind, study.title, draw).append(form, result.element);
}

export function start() {
  for (const [kind, study] of Object.entries(STUDIES)) addStudy(kind, study);
}
