// Starting a study, and showing what came of it.
import { addBlocks, clear, faultList, notice, table, warningList } from "./blocks.js";
import { button, fill, h } from "./dom.js";
import { download } from "./header.js";
import { describe } from "./schema.js";
import { get, post } from "./server.js";
import { edit, on, settled, state } from "./store.js";
import { say, watch } from "./tray.js";
import { differences, dotted } from "./values.js";
import { fixed, short } from "./words.js";

const withUnit = (path, value) => `${typeof value === "number" ? short(value) : value} ${describe(path).unit}`.trim();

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

export function outcome(kind) {
  const element = h("div.outcome"), dated = h("div");
  let study = null;

  function checkDate() {
    const varied = study?.paths?.map(dotted) ?? [];
    const changed = study?.data && differences(study.data, state.project.data).some(([path]) => !varied.includes(dotted(path)));
    fill(dated, changed && notice("warning", h("p", {}, "The scenario has changed since this study. Run it again for figures that are up to date.")));
  }

  async function draw(answer) {
    clear(element);
    study = answer;
    checkDate();
    if (!answer.blocks) return fill(element, faultList(answer.faults ?? []));
    const { paths, designs, best } = answer, blocks = h("div.blocks");
    const actions = h("div.row", {}, best && button("Use this design", () => load(paths, best), "primary"), button("Download the study's report", () => download(kind, `${kind}.html`)));
    const sizes = best && h("dl.facts.large", {}, paths.map((path, index) => h("div", {}, h("dt", {}, describe(path).name), h("dd", {}, withUnit(path, best[index])))));
    fill(element, dated, h("section.card", {}, sizes, answer.answer.length > 0 && h("p.answer", {}, answer.answer.join(" ")), actions),
      answer.alerts.map((alert) => notice("error", h("p", {}, alert))), warningList(answer.warnings.filter((text) => !state.result?.summary.warnings.includes(text))), blocks);
    await addBlocks(blocks, answer.blocks, ({ axes }, plot) => {
      if (!axes) return;
      plot.classList.add("clickable");
      plot.on("plotly_click", ({ points: [{ x, y }] }) => load(paths, nearest(answer, axes, [x, y]).values));
    });
    if (designs?.length) blocks.append(bestTable(answer));
  }

  async function run(asked) {
    await settled();
    const answer = await watch(kind, post("study", { kind, ...asked }));
    if (answer.cancelled) return say("The study was cancelled.");
    await draw(answer);
    element.scrollIntoView({ block: "start", behavior: "smooth" });
  }

  /** Show the last study of this kind, which may have been started before a reload. */
  async function recall() {
    if (study) return;
    study = {};
    if ((await get("progress")).task === kind) await watch(kind);
    const answer = await get(`study/${kind}`);
    if (answer.blocks) await draw(answer);
  }

  on("project", checkDate);
  return { element, run, recall };
}
