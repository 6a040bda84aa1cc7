// One data file: how it was read, the choices that settle the rest, and its way into the scenario.
import { chartCard, faultList, notice, warningList } from "./blocks.js";
import { button, fill, h, labelled, select } from "./dom.js";
import { keepNames } from "./messages.js";
import { describe } from "./schema.js";
import { post } from "./server.js";
import { currency, edit, settled, state } from "./store.js";
import { discard } from "./uploads.js";
import { at, dotted, entries, isMap } from "./values.js";
import { short } from "./words.js";

const USES = ["demand.heat_mw", "grid.price_per_mwh", "weather", "weather.air_c", "network.supply_c", "network.return_c", "demand.electricity_mw", "grid.co2_kg_mwh"];
const OFFSETS = Array.from({ length: 25 }, (_, index) => `${index < 12 ? "-" : "+"}${String(Math.abs(index - 12)).padStart(2, "0")}:00`);
const AUTOMATIC = [null, "Automatic"];
const ONE_COLUMN = ["column", "unit", "cumulative"];
const READING = [...ONE_COLUMN, "select", "sheet", "timezone", "stamps", "day_first", "decimal", "fill_gaps_hours", "align", "source_year"];

const siteZone = () => state.result?.values.site.timezone ?? at(state.project.data, ["site", "timezone"]) ?? "UTC";
const units = () => ["MW", "kW", "W", "MWh", "kWh", "GJ", `${currency()}/MWh`, `${currency()}/kWh`, "ct/kWh", "°C", "K", "°F", "g/kWh"];

const day = (time) => new Date(time.slice(0, 10)).toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const span = ({ start, end }) => `${day(start)} to ${day(new Date(Date.parse(`${end.slice(0, 16)}Z`) - 1).toISOString())}`;

function facts(column) {
  const gaps = column.missing ? `${short(column.missing)} steps, at most ${short(column.longest_gap_hours)} h together` : "None";
  const rows = {
    Dates: column.typical_year ? "A typical year" : span(column), Step: `${column.step_minutes} minutes`, "Time zone": column.timezone,
    Unit: column.unit ?? "Not stated", "Low, mean, high": [column.min, column.mean, column.max].map(short).join(" · "), Gaps: gaps,
  };
  return h("dl.facts", {}, Object.entries(rows).map(([name, text]) => h("div", {}, h("dt", {}, name), h("dd", {}, text))));
}

function choices({ choices: known, column }, options, choose) {
  const pairs = (values) => values.map((value) => [value, String(value)]);
  const list = (title, name, values, chosen = options[name] ?? null) => labelled(title, select(values, chosen, (value) => choose({ [name]: value }), { id: `read-${name}` }));
  const picked = options.column ?? (column && (column.name || column.index)) ?? null;
  const series = entries(known.select).map(([name, values]) => labelled(name,
    select(pairs(values), options.select?.[name] ?? values[0], (value) => choose({ select: { ...options.select, [name]: value } }), { id: `read-select-${name}` })));
  return h("div.choices", {},
    known.sheet.length > 1 && list("Sheet", "sheet", [AUTOMATIC, ...pairs(known.sheet)]), series,
    list("Column", "column", [...(picked === null ? [[null, "Choose a column"]] : []), ...pairs(known.column)], picked),
    list("Unit", "unit", [AUTOMATIC, ...pairs(units())]),
    list("Time zone", "timezone", [AUTOMATIC, ...pairs([...new Set([siteZone(), "UTC", ...OFFSETS, ...state.zones])])]),
    list("A stamp marks", "stamps", [AUTOMATIC, ["start", "A step's start"], ["end", "A step's end"]]),
    list("Dates", "day_first", [AUTOMATIC, [true, "Day first"], [false, "Month first"]]),
    list("Decimal mark", "decimal", [AUTOMATIC, [".", "Point"], [",", "Comma"]]),
    list("Values", "cumulative", [AUTOMATIC, [false, "Of each step"], [true, "Readings of a register"]]));
}

/** What the scenario gets at `path`. A column or unit that was chosen in a weather file takes the place of its own. */
function valueFor({ file, path, options, factor, found }) {
  const present = at(state.project.data, path), series = { ...found.column.series, file, ...(factor && { factor }) };
  const kept = Object.fromEntries(present?.file === file ? entries(present).filter(([name]) => !READING.includes(name) && name !== "factor") : []);
  if (dotted(path) !== "weather") return { ...series, ...kept };
  const key = found.column.key?.startsWith("weather.") ? found.column.key.split(".")[1] : "air_c";
  if (!found.weather) return { [key]: series };
  const whole = Object.fromEntries(entries(series).filter(([name]) => ![...ONE_COLUMN, "factor"].includes(name)));
  return { ...whole, ...kept, ...((factor || ONE_COLUMN.some((name) => options[name] != null)) && { [key]: series }) };
}

/** What a column is for, as far as its unit and name tell. */
const likelyUse = ({ column, weather }) => (weather && (!column || column.key?.startsWith("weather.")) ? ["weather"] : column?.key?.split("."));

/** The questions of what the file is for and how it fits the period, and the button that uses it. */
function usage({ path, way, factor, found: { column }, trial }, change, use) {
  const keys = [...new Set([...(path ? [dotted(path)] : []), ...USES])];
  const uses = [...(path ? [] : [[null, "Choose"]]), ...keys.map((key) => [key, describe(key === dotted(path ?? []) ? path : key.split(".")).name])];
  const purpose = select(uses, path ? dotted(path) : null, (key) => change({ path: key.split("."), meant: true, way: 0 }), { id: "read-use" });
  const gap = column?.series.fill_gaps_hours, unit = path && describe(path).unit;
  const notes = [column && !column.unit && unit && `The file names no unit, so it is taken to be in ${unit}. Choose a unit if that is wrong.`, gap && `Gaps of up to ${gap} hours will be filled.`, ...(trial?.notes ?? [])].filter(Boolean);
  const times = h("input", { id: "read-factor", type: "number", step: "any", value: factor, placeholder: 1, onchange: ({ target }) => change({ factor: target.valueAsNumber || null }) });
  return [
    trial && faultList(trial.faults), notes.length > 0 && notice("warning", notes.map((note) => h("p", {}, note))),
    h("div.usage", {}, labelled("Use it as", purpose),
      trial?.ways && labelled("Period", select(trial.ways.map((label, index) => [index, label]), way, (index) => change({ way: index }), { id: "read-period" })),
      column && labelled("Factor, as for a currency", times),
      button("Use this file", use, "primary", { disabled: !trial || trial.faults.length > 0 })),
  ];
}

/** The card that shows one file at a time. `closed` is called when it goes, with the file's name if that was used. */
export function fileCard(closed) {
  const chart = chartCard(), top = h("div"), bottom = h("div"), holder = h("div");
  const card = h("section.card.file", { tabindex: -1 }, top, chart, bottom);
  let shown = null; // {file, path, meant, options, factor, way}, with what the server `found` and its `trial`

  function leave() {
    if (shown) discard(shown.file);
    shown = null;
    card.remove();
  }

  async function use() {
    const { file } = shown;
    await settled();
    const trial = await post("try", { path: shown.path, value: valueFor(shown), way: shown.way }); // the scenario may have changed meanwhile
    if (trial.faults.length) return change({});
    if (!trial.changes.length || (await edit(trial.changes)).project) leave(), closed(file);
  }

  async function change(chosen) {
    const own = (shown = { ...shown, ...chosen, trial: null });
    card.setAttribute("aria-busy", true);
    own.found = await post("read", { file: own.file, options: own.options, zone: siteZone(), key: own.meant ? dotted(own.path) : "" });
    keepNames(own.found.choices?.column ?? []);
    if (!own.meant) own.path = likelyUse(own.found);
    if (own.path && own.found.column) own.trial = await post("try", { path: own.path, value: valueFor(own), way: own.way });
    if (shown === own) await draw();
  }

  async function draw() {
    const { file, found, options } = shown, { column, faults = [], warnings = [] } = found;
    const unreadable = faults.length > 0 && !found.choices?.column.length && !(found.choices?.sheet.length > 1);
    if (unreadable) await discard(file);
    const title = h("div.card-head", {}, h("h3", {}, file), found.format && h("span.badge", {}, found.format), button("Close", () => (leave(), closed()), "quiet"));
    const unchosen = !column && !faults.length && notice("warning", h("p", {}, "The file has several columns. Choose the one that you want."));
    fill(top, title, !unreadable && found.choices && choices(found, options, (own) => change({ options: { ...options, ...own }, way: 0 })),
      faultList(faults), unchosen, warningList(warnings.map((sentence) => ({ sentence })), "file"), column && facts(column));
    fill(bottom, !unreadable && usage(shown, change, use));
    chart.hidden = !found.chart;
    if (found.chart) await chart.draw({ figure: found.chart, title: "", note: "" });
    card.scrollIntoView({ block: "nearest" });
    card.setAttribute("aria-busy", false);
  }

  /** `path` is the key that the file is meant for, if that is known. */
  function open(file, path) {
    if (shown?.file !== file) leave();
    const present = path && at(state.project.data, path), options = isMap(present) && present.file === file ? { ...present } : {};
    fill(top, h("p.note", {}, `Reading ${file}…`));
    fill(bottom);
    chart.hidden = true;
    card.setAttribute("aria-label", file);
    holder.append(card);
    card.focus({ preventScroll: true });
    return change({ file, path, meant: Boolean(path), options, factor: options.factor ?? null, way: 0 });
  }

  addEventListener("pagehide", leave);
  return Object.assign(holder, { open });
}
