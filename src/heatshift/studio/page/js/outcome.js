// Starting a study, and showing what came of it.
import { blockList, faultList, notice, table, warningList } from "./blocks.js";
import { button, fill, h } from "./dom.js";
import { download } from "./header.js";
import { links } from "./links.js";
import { inWords } from "./messages.js";
import { describe } from "./schema.js";
import { get, post } from "./server.js";
import { edit, render, settled, state } from "./store.js";
import { say, watch } from "./tray.js";
import { differences, dotted } from "./values.js";
import { fixed, short } from "./words.js";

const withUnit = (path, value) => `${typeof value === "number" && !path.at(-1).endsWith("_year") ? short(value) : value} ${describe(path).unit}`.trim();

function load(paths, values) {
  edit(paths.map((path, index) => ({ path, value: values[index] })));
  say(`Loaded ${paths.map((path, index) => `${describe(path).name} ${withUnit(path, values[index])}`).join("; ")}.`);
}

/** The cheapest designs, each with a button: all that a click on the surface does can be done by keyboard. */
function bestTable({ paths, listed, listed_title, cost_title }) {
  const rows = listed.map(({ values, cost }, index) => [
    String(index + 1), ...values.map((value, at) => withUnit(paths[at], value)), fixed(cost, 2),
    button("Load", () => load(paths, values), "quiet", { "aria-label": `Load design ${index + 1}` }),
  ]);
  const header = ["No.", ...paths.map((path) => describe(path).name), cost_title, ""];
  return table({ title: listed_title, header, rows });
}

/** The design nearest to a point on a chart whose axes are the varied keys at `axes`; of several, the cheapest. */
function nearest({ designs }, axes, point) {
  const scaled = axes.map((axis, index) => {
    const all = designs.map((design) => design.values[axis]), width = Math.max(...all) - Math.min(...all) || 1;
    return (design) => ((design.values[axis] - point[index]) / width) ** 2;
  });
  const distance = (design) => scaled.reduce((sum, part) => sum + part(design), 0);
  return designs.reduce((best, design) => (distance(design) < distance(best) - 1e-12 ? design : best));
}

/** The star would take the clicks that are meant for the cells around it. */
function withoutStarClicks(study) {
  for (const { figure } of study.blocks.filter((block) => block.figure?.data[0].type === "heatmap"))
    for (const trace of figure.data.slice(1)) Object.assign(trace, { hoverinfo: "skip", hovertemplate: null });
  return study;
}

/** `downloads` lists the [kind, label, file name] of each file that a study gives. */
export function outcome(kind, downloads = () => [[kind, "Download the study's report", `${kind}.html`]]) {
  let study = null, faults = [], fetched = false; // a study that fails leaves the last result in place
  const head = h("div.outcome"), best = h("div"), blocks = blockList(({ axes }, plot) => {
    plot?.removeAllListeners("plotly_click");
    plot?.classList.toggle("clickable", Boolean(axes));
    if (axes) plot?.on("plotly_click", ({ points: [{ x, y }] }) => load(study.paths, nearest(study, axes, [x, y]).values));
  });
  const element = h("div.outcome", {}, head, blocks, best);

  function summary() {
    const { paths, answer, alerts, caveats } = study, varied = paths?.map(dotted) ?? [];
    const dated = differences(study.data, state.project.data).some(([path]) => !varied.includes(dotted(path)));
    const facts = study.best ? paths.map((path, index) => [describe(path).name, withUnit(path, study.best[index])]) : study.facts?.map(({ label, value, unit }) => [label, `${value} ${unit}`]);
    const sizes = facts && h("dl.facts.large", {}, facts.map(([name, text]) => h("div", {}, h("dt", {}, name), h("dd", {}, text))));
    const actions = h("div.row", {}, study.best && button("Use this design", () => load(paths, study.best), "primary"), downloads(study).map(([own, label, name]) => button(label, () => download(own, name))));
    const known = state.result?.caveats.map(({ sentence }) => sentence) ?? [];
    return [
      dated && notice("warning", h("p", {}, "The scenario has changed since this study. Run it again for figures that are up to date.")),
      h("section.card", {}, sizes, answer.length > 0 && h("p.answer", {}, answer.join(" ")), actions),
      alerts.map((alert) => notice("error", h("p", {}, inWords(alert)))), warningList(caveats.filter(({ sentence }) => !known.includes(sentence)), kind, links),
    ];
  }

  function take(answer) {
    faults = answer.faults ?? [];
    if (answer.blocks) study = withoutStarClicks(answer);
    return render();
  }

  /** With the last study of this kind, which may have been started before a reload. */
  function draw() {
    if (state.task === kind) fetched = false;
    else if (!fetched) (fetched = true), get(`study/${kind}`).then((answer) => answer.blocks && !faults.length && take(answer));
    element.setAttribute("aria-busy", state.task === kind);
    fill(head, faultList(faults, links), study && summary());
    fill(best, study?.designs?.length > 0 && bestTable(study));
    return blocks.draw(study?.blocks ?? []);
  }

  async function run(asked, route = "study") {
    await settled();
    if (state.task) return;
    const request = post(route, { kind, ...asked }).then((answer) => ((state.task = ""), (fetched = true), answer));
    const answer = await watch(kind, request);
    if (answer.cancelled) return say("The study was cancelled.");
    await take(answer);
    element.scrollIntoView({ block: "start", behavior: "smooth" });
  }

  const starter = (label) => h("button.primary", { "aria-disabled": String(Boolean(state.task)), title: state.task && "Other work is still running" }, label);
  return { element, run, draw, starter, last: () => study };
}
