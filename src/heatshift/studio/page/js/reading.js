// One data file: how it was read, the choices that settle the rest, and its way into the scenario.
import { chartCard, clear, faultList, notice, warningList } from "./blocks.js";
import { button, fill, h, labelled, select } from "./dom.js";
import { span, ways } from "./periods.js";
import { describe } from "./schema.js";
import { post } from "./server.js";
import { currency, edit, state } from "./store.js";
import { at, dotted, entries, isMap, leaves } from "./values.js";
import { short } from "./words.js";

const USES = ["demand.heat_mw", "grid.price_per_mwh", "weather", "weather.air_c", "network.supply_c", "network.return_c", "demand.electricity_mw", "grid.co2_kg_mwh"];
const OFFSETS = Array.from({ length: 25 }, (_, index) => `${index < 12 ? "-" : "+"}${String(Math.abs(index - 12)).padStart(2, "0")}:00`);
const AUTOMATIC = [null, "Automatic"];
const ONE_COLUMN = ["column", "unit", "cumulative"];
const READING = [...ONE_COLUMN, "select", "sheet", "timezone", "stamps", "day_first", "decimal", "fill_gaps_hours", "align"];

const siteZone = () => state.result?.values.site.timezone ?? at(state.project.data, ["site", "timezone"]) ?? "UTC";
const units = () => ["MW", "kW", "W", "MWh", "kWh", "GJ", `${currency()}/MWh`, `${currency()}/kWh`, "ct/kWh", "°C", "K", "°F", "g/kWh"];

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

function changes(path, entry, way) {
  const present = at(state.project.data, path);
  const kept = present?.file === entry.file ? entries(present).filter(([name]) => !READING.includes(name)) : [];
  const value = { ...entry, ...Object.fromEntries(kept), ...(way.align && { align: way.align }) };
  if (dotted(path) === "weather") ONE_COLUMN.forEach((name) => delete value[name]);
  const dates = way.period ? entries({ ...way.period, weather_year: null }).map(([name, own]) => ({ path: ["period", name], value: own })) : [];
  return [{ path, value }, ...dates];
}

/** The questions of what the file is for and how it fits the period, and the button that uses it. */
function usage(file, column, path, choosePath, done) {
  const keys = [...new Set([...(path ? [dotted(path)] : []), ...USES])];
  const uses = [...(path ? [] : [[null, "Choose"]]), ...keys.map((key) => [key, describe(key.split(".")).name])];
  const purpose = labelled("Use it as", select(uses, path && dotted(path), (key) => choosePath(key === dotted(path ?? []) ? path : key.split(".")), { id: "read-use" }));
  if (!path || !column) return h("div.usage", {}, purpose, button("Use this file", () => {}, "primary", { disabled: true }));
  const otherFiles = leaves(state.project.data).some(([own]) => own.includes("file") && !dotted(own).startsWith(`${dotted(path)}.`));
  const options = ways(column, state.result?.summary.period, siteZone(), { otherFiles, byWeekday: path[0] !== "weather" });
  let way = options[0];
  const use = async () => (await edit(changes(path, { ...column.series, file }, way))).project && done();
  const gap = column.series.fill_gaps_hours, unit = describe(path).unit;
  const assumed = [!column.unit && unit && `The file names no unit, so it is taken to be in ${unit}. Choose a unit if that is wrong.`, gap && `Gaps of up to ${gap} hours will be filled.`].filter(Boolean);
  return [
    assumed.length > 0 && notice("warning", h("p", {}, assumed.join(" "))),
    h("div.usage", {}, purpose, labelled("Period", select(options.map((own) => [own, own.label]), way, (own) => (way = own), { id: "read-period" })), button("Use this file", use, "primary")),
  ];
}

/** Show a file in `element`. `path` is the key that it is meant for, if that is known; `done` is called once it is used. */
export function showFile(element, file, path, done) {
  const present = path && at(state.project.data, path), chart = chartCard(), top = h("div"), bottom = h("div");
  const options = isMap(present) && present.file === file ? { ...present } : {};
  let latest = 0;

  async function read(chosen = {}) {
    const ticket = ++latest;
    card.setAttribute("aria-busy", true);
    const found = await post("read", { file, options: Object.assign(options, chosen), zone: siteZone(), key: dotted(path ?? []) });
    if (ticket !== latest || !card.isConnected) return;
    const { column, faults = [], warnings = [] } = found;
    path ??= found.weather ? ["weather"] : column?.key?.split(".");
    const title = h("div.card-head", {}, h("h3", {}, file), found.format && h("span.badge", {}, found.format), button("Close", () => clear(element), "quiet"));
    const unchosen = !column && !faults.length && notice("warning", h("p", {}, "The file has several columns. Choose the one that you want."));
    fill(top, title, found.choices && choices(found, options, read), faultList(faults), unchosen, warningList(warnings), column && facts(column));
    fill(bottom, usage(file, column, path, (own) => ((path = own), read()), done));
    chart.hidden = !found.chart;
    if (found.chart) await chart.draw({ figure: found.chart, title: "", note: "" });
    card.scrollIntoView({ block: "nearest" });
    card.setAttribute("aria-busy", false);
  }

  const card = h("section.card.file", { tabindex: -1, "aria-label": file }, top, chart, bottom);
  top.append(h("p.note", {}, `Reading ${file}…`));
  clear(element);
  element.append(card);
  card.focus({ preventScroll: true });
  return read();
}
