// The headline figures, and what is wrong or doubtful, above every view.
import { notice, warningList } from "./blocks.js";
import { button, byId, fill, h } from "./dom.js";
import { reveal } from "./plant.js";
import { describe } from "./schema.js";
import { on, run, state } from "./store.js";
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
  const judged = !best || (label !== UNMET && !deliversAlike) ? "" : difference < 0 ? ".better" : ".worse";
  return h(`span.change${judged}`, {}, `${difference > 0 ? "+" : "−"}${fixed(Math.abs(difference), places)}`);
}

const unmet = (design) => design.figures.find((figure) => figure.label === UNMET);

function drawFigures() {
  const tile = (figure) => h("div", {}, h("dt", {}, figure.label),
    h("dd", {}, h("b", {}, figure.text), " ", h("span.unit", {}, figure.unit)), h("dd.against", {}, change(figure), change(figure) && " against the pin"));
  const figures = state.result?.figures ?? [], lacking = figures.find((figure) => figure.label === UNMET && figure.value > 1e-6);
  const tiles = figures.filter((figure) => figure.label !== UNMET).slice(0, HEADLINES).map(tile);
  if (lacking) tiles.splice(-1, 1, Object.assign(tile(lacking), { className: "lacking" }));
  fill(byId("headlines"), tiles);
}

function fault({ key, cause, remedy }) {
  const place = key && button(`Go to ${describe(key.split(".")).name}`, () => reveal(key), "link");
  return h("p", {}, h("strong", {}, cause), " ", remedy, " ", place);
}

function drawNotices() {
  const { status, faults, result } = state, open = byId("notices").querySelector("details")?.open ?? false;
  fill(byId("notices"),
    status === "faulty" && notice("error", faults.map(fault)),
    status === "cancelled" && notice("warning", h("p", {}, "The run was cancelled, so no figures are up to date. ", button("Run again", run, "link"))),
    status === "done" && [result.alerts.map((alert) => notice("error", h("p", {}, h("strong", {}, alert), " ", button("Size the plant", () => show("size"), "link")))), warningList(result.summary.warnings, open)],
  );
}

export function start() {
  on("result", () => (drawFigures(), drawNotices()));
  on("project", () => state.origin === "action" && drawFigures());
}
