// Starting a study, and showing what came of it.
import { blockList, faultList, notice, table, warningList } from "./blocks.js";
import { button, fill, h } from "./dom.js";
import { download } from "./header.js";
import { limitWords } from "./limits.js";
import { links } from "./links.js";
import { inWords } from "./messages.js";
import { describe } from "./schema.js";
import { get, isForeign, post } from "./server.js";
import { edit, render, settled, state, status } from "./store.js";
import { say, watch } from "./tray.js";
import { differences, dotted } from "./values.js";
import { fixed, listed, short } from "./words.js";

const withUnit = (path, value) => `${typeof value === "number" && !path.at(-1).endsWith("_year") ? short(value) : value} ${describe(path).unit}`.trim();

function load(paths, values) {
  edit(paths.map((path, index) => ({ path, value: values[index] })));
  say(`Loaded ${paths.map((path, index) => `${describe(path).name} ${withUnit(path, values[index])}`).join("; ")}.`);
}

/** The cheapest designs, each with a button: all that a click on the surface does can be done by keyboard. */
function bestTable({ paths, listed: designs, listed_title, cost_title }) {
  const rows = designs.map(({ values, cost }, index) => [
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

const MOST_CHANGES = 4;

/** When and where a study was made, and what it was asked. */
function originOf({ origin, asked: { vary = [], limits = [] } }) {
  const range = ({ path, low, high, relative }) => `${describe(path).name} ${relative ? `${low} to ${high} %` : `${withUnit(path, low).split(" ")[0]} to ${withUnit(path, high)}`}`;
  const when = new Date(origin.time).toLocaleString("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });
  const lines = [`Started on ${when} ${isForeign(origin) ? "in another tab, " : ""}for ${origin.file}.`, vary.length && `Varied: ${vary.map(range).join("; ")}.`, limits.length && `Limits: ${limits.map(limitWords).join("; ")}.`];
  const text = h("p.origin", {}, lines.filter(Boolean).join(" "), isForeign(origin) && " The entries above are this tab's own.");
  return isForeign(origin) ? notice("warning", text) : (text.classList.add("note"), text);
}

/** What the scenario had when a study was made, where it has something else now. */
function changesSince({ data, paths = [] }) {
  const varied = paths.map(dotted), changes = differences(data, state.project.data).filter(([path]) => !varied.includes(dotted(path)));
  const change = ([path, then, now]) =>
    `${describe(path, now === undefined ? data : state.project.data).name} (${then ?? "none"} then, ${now ?? "none"} now)`;
  const named = [...changes.slice(0, MOST_CHANGES).map(change), ...(changes.length > MOST_CHANGES ? [`${changes.length - MOST_CHANGES} more`] : [])];
  return changes.length > 0 && notice("warning", h("p", {}, `The scenario has changed since this study: ${listed(named)}. Run it again for figures that are up to date.`));
}

/** `downloads` lists the [kind, label, file name] of each file that a study gives. */
export function outcome(kind, downloads = () => [[kind, "Download the study's report", `${kind}.html`]]) {
  let study = null, faults = [], fetched = 0; // a study that fails leaves the last result in place
  const head = h("div.outcome", { tabindex: -1 }), best = h("div"), blocks = blockList(({ axes }, plot) => {
    plot?.removeAllListeners("plotly_click");
    plot?.classList.toggle("clickable", Boolean(axes));
    if (axes) plot?.on("plotly_click", ({ points: [{ x, y }] }) => load(study.paths, nearest(study, axes, [x, y]).values));
  });
  const element = h("div.outcome", {}, head, blocks, best);

  function summary() {
    const { paths, answer, alerts, caveats, origin } = study, stop = caveats.find(({ code }) => code === "study_unfinished");
    const facts = study.best ? paths.map((path, index) => [describe(path).name, withUnit(path, study.best[index])]) : study.facts?.map(({ label, value, unit }) => [label, `${value} ${unit}`]);
    const sizes = facts && h("dl.facts.large", {}, facts.map(([name, text]) => h("div", {}, h("dt", {}, name), h("dd", {}, text))));
    const actions = h("div.row", {}, study.best && button("Use this design", () => load(paths, study.best), "primary"), downloads(study).map(([own, label, name]) => button(label, () => download(own, name, { made: origin.time }))));
    const known = status() === "done" && state.result ? state.result.caveats.map(({ sentence }) => sentence) : []; // those that stand above every view
    return [
      stop && notice("warning.serious", h("p", {}, h("strong", {}, stop.sentence), " Start it again with the same entries, and it goes on where it stopped.")),
      changesSince(study), isForeign(origin) && originOf(study),
      h("section.card", {}, sizes, answer.length > 0 && h("p.answer", {}, answer.join(" ")), actions, !isForeign(origin) && originOf(study)),
      alerts.map((alert) => notice("error", h("p", {}, inWords(alert)))), warningList(caveats.filter((own) => own !== stop && !known.includes(own.sentence)), kind, links),
    ];
  }

  function take(answer) {
    faults = answer.faults ?? [];
    if (answer.blocks) study = withoutStarClicks(answer);
    return render();
  }

  /** With the last study of this kind, which may have been started before a reload or in another tab. */
  function draw() {
    const newest = state.project.studies[kind];
    if (newest > Math.max(fetched, study?.origin.time ?? 0)) (fetched = newest), get(`study/${kind}`).then((answer) => answer.blocks && take(answer));
    element.setAttribute("aria-busy", state.task === kind);
    fill(head, faultList(faults, links), study && summary());
    fill(best, study?.designs?.length > 0 && bestTable(study));
    return blocks.draw(study?.blocks ?? []);
  }

  async function run(asked, route = "study") {
    await settled();
    if (state.task) return;
    const request = post(route, { kind, ...asked }).then((answer) => ((state.task = ""), answer));
    const answer = await watch(kind, request);
    if (answer.cancelled && !answer.blocks) return say("It was cancelled before it had anything to show.");
    await take(answer);
    if (document.activeElement === document.body) head.focus({ preventScroll: true }); // it was on Cancel, which has gone
    element.scrollIntoView({ block: "start", behavior: "smooth" });
  }

  const starter = (label) => h("button.primary", { "aria-disabled": String(Boolean(state.task)), title: state.task && "Other work is still running" }, label);
  return { element, run, draw, starter, last: () => study };
}
