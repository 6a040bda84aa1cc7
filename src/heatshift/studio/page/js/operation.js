// How the plant runs through the year.
import { chartCard, table } from "./blocks.js";
import { fill, h, select } from "./dom.js";
import { on, run, state } from "./store.js";
import { addView, isShown } from "./tabs.js";
import { words } from "./words.js";

const PAUSE = 200; // ms without a new result, after which the lesser charts follow

const answer = h("p.answer"), period = h("p.note"), choice = h("span"), tables = h("div.blocks");
const year = chartCard(), monthly = chartCard(), detail = chartCard(choice);
let timer;

function chartName(name) {
  const [kind, ...part] = name.split(".");
  return [words(kind), part.join(".")].filter(Boolean).join(": ");
}

function drawRest() {
  const { charts, chart_names: names, tables: rows } = state.result;
  if (!isShown("operation") || state.status === "running") return;
  if (!names.includes(state.detail)) return choose("duration");
  const others = names.filter((name) => !["operation", "monthly"].includes(name)).map((name) => [name, chartName(name)]);
  fill(choice, select(others, state.detail, choose, { "aria-label": "Chart" }));
  fill(tables, rows.map(table));
  monthly.draw(charts.monthly);
  if (!charts[state.detail]) return;
  detail.classList.toggle("half", charts[state.detail].half);
  detail.draw(charts[state.detail]);
}

function choose(name) {
  state.detail = name;
  run();
}

async function draw(panel) {
  panel.classList.toggle("empty", !state.result);
  if (!isShown("operation") || !state.result) return;
  answer.textContent = state.result.answer.join(" ");
  period.textContent = state.result.subtitle;
  clearTimeout(timer);
  await year.draw(state.result.charts.operation);
  timer = setTimeout(drawRest, state.origin === "slider" ? PAUSE : 0);
}

export function start() {
  const panel = addView("operation", "Operation", () => draw(panel));
  for (const card of [monthly, detail]) card.classList.add("half");
  panel.append(h("div.blocks.live", {}, year, h("div.card", {}, answer, period), monthly, detail, tables));
  on("result", () => draw(panel));
}
