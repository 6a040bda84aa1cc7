// The headline figures, the year that they are of, and what is wrong or doubtful, above every view.
import { faultList, notice, warningList } from "./blocks.js";
import { button, byId, fill, h, labelled, select } from "./dom.js";
import { links } from "./links.js";
import { inWords } from "./messages.js";
import { reveal } from "./plant.js";
import { describe, pathOf } from "./schema.js";
import { drop, onRender, render, run, state, want } from "./store.js";
import { show } from "./tabs.js";
import { fixed } from "./words.js";

const HEADLINES = 5, UNMET = "Unmet heat";

/** A figure's change from the pinned design, or nothing if that has no such figure. */
export function change({ label, value, places, unit, best }) {
  const before = state.pinned?.figures.find((figure) => figure.label === label && figure.unit === unit);
  if (!before) return null;
  const difference = Number((value - before.value).toFixed(places));
  if (!difference) return h("span.change", {}, "no change");
  const deliversAlike = Math.abs(unmet(state.result).value - unmet(state.pinned).value) < 0.05; // or less heat would look cheaper
  const judged = !best || (label !== UNMET && !deliversAlike) ? "" : difference < 0 === (best === "lower") ? ".better" : ".worse";
  return h(`span.change${judged}`, {}, `${difference > 0 ? "+" : "−"}${fixed(Math.abs(difference), places)}`);
}

const unmet = (design) => design.figures.find((figure) => figure.label === UNMET);

function drawFigures() {
  const tile = (figure) => h(figure.label === UNMET ? "div.lacking" : "div", {}, h("dt", {}, figure.label),
    h("dd", {}, h("b", {}, figure.text), " ", h("span.unit", {}, figure.unit)), h("dd.against", {}, change(figure), change(figure) && " against the pin"));
  const figures = state.result?.figures ?? [], lacking = figures.filter((figure) => figure.label === UNMET && figure.value > 1e-6);
  fill(byId("headlines"), [...figures.filter((figure) => figure.label !== UNMET).slice(0, HEADLINES - lacking.length), ...lacking].map(tile));
}

function drawYear() {
  const years = state.result?.years ?? [], chosen = years.includes(state.wanted.year) ? state.wanted.year : years[0];
  fill(byId("year"), years.length > 0 && labelled("Year", select(years.map((year) => [year, String(year)]), chosen, (year) => want({ year }), { id: "year-shown" })));
}

function refusedEntry([id, { key, text, cause }]) {
  const go = async () => (byId(id)?.checkVisibility() || (await reveal(key, id.startsWith("reference-"))), byId(id)?.focus());
  return h("p", {}, h("strong", {}, `${text.trim() ? `“${text}”` : "An empty entry"} is not in the scenario.`), ` ${inWords(cause)} `, button(`Go to ${describe(pathOf(key)).name}`, go, "link"), " ", button("Drop it", () => drop(id), "link"));
}

function drawNotices() {
  const { faults, cancelled, refused, result } = state, again = button("Run again", () => (run(), render()), "link");
  fill(byId("notices"),
    refused.size > 0 && notice("error", [...refused].map(refusedEntry)),
    faultList(faults, links),
    cancelled && notice("warning", h("p", {}, "The run was cancelled, so no figures are up to date. ", again)),
    result && !faults.length && !cancelled && h("div.live", {},
      result.alerts.map((alert) => notice("error", h("p", {}, h("strong", {}, alert), " ", button("Size the plant", () => show("size"), "link")))),
      warningList(result.caveats, "run", links)));
}

export const start = () => onRender(() => (drawFigures(), drawYear(), drawNotices()));
