// Which of a scenario's values get a slider, and over what range.
import { describe } from "./schema.js";
import { colour, state } from "./store.js";
import { at, dotted, entries, isSeries, parts } from "./values.js";

// The upper end of a size, for each MW of peak load: all of it, or a day of it.
const SIZES = { capacity_mw: 1.1, capacity_mwh: 24, volume_m3: 500, area_m2: 2000 };
const PRICES = ["fuel_price_per_mwh", "price_per_mwh", "co2_price_per_t"], FEE = ["grid", "import_fee_per_mwh"];

/** The first round number at or above a value. */
function round(value, steps = [1, 1.5, 2, 3, 4, 5, 6, 8, 10]) {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * steps.find((step) => step * power >= value * (1 - 1e-9))).toPrecision(3));
}

/** The number at a path, also where it was typed with a unit. */
export function numberAt(path) {
  const own = at(state.project.data, path);
  return [own, typeof own === "string" && !state.faults.length && at(state.result?.values, path)].find((value) => typeof value === "number");
}

/** A slider for a number; for a series, one that shifts or scales it. */
function lever(group, path, range, adjustment, tint) {
  const own = at(state.project.data, path), value = numberAt(path);
  if (value !== undefined) return made(group, path, value, range(value), tint);
  if (typeof own === "string" && /^\W{0,2}\d/.test(own)) return { ...made(group, path, 0, range(0), tint), text: own }; // until a run has read it
  if (!adjustment || !isSeries(own)) return null;
  if (typeof own.value === "number") return { ...made(group, [...path, "value"], own.value, range(own.value), tint), name: describe(path).name };
  const [key, neutral, low, high] = adjustment;
  return made(group, [...path, key], numberAt([...path, key]) ?? neutral, [low, high], tint);
}

function made(group, path, value, [low, high], tint) {
  const step = round((high - low) / 200, [1, 2, 5, 10]), ends = [Math.min(low, value), Math.max(high, value)];
  const { name, unit } = describe(path);
  return { group, path, key: dotted(path), value, low: ends[0], high: ends[1], step, colour: tint, name, unit };
}

export function levers() {
  const all = parts(state.project.data).map((part, index) => ({ ...part, tint: colour(index) }));
  const peak = state.result?.peak_mw || 1, spare = state.result?.summary.security?.n_minus_1 ? 1 : 0;
  const each = (keys, make) => all.flatMap((part) => keys.map((key) => make([...part.path, key], part, key)));
  const size = (path, part, key) => lever("Sizes", path, (value) => [0, round(Math.max(1.5 * value, (SIZES[key] * peak * (part.keys.type === "battery" ? 0.1 : 1)) / Math.max((Number(part.keys.count) || 1) - spare, 1)))], null, part.tint);
  const warmth = (path, low, high, tint) => lever("Temperatures", path, () => [low, high], ["offset", 0, -15, 15], tint);
  const price = (path, tint) => lever("Prices", path, (value) => [0, round(Math.max(2 * value, 50))], ["offset", 0, -50, 100], tint);
  const demand = (path) => at(state.project.data, [...path, "scale_to_mwh"]) != null
    ? lever("Performance and demand", [...path, "scale_to_mwh"], (value) => [0, round(2 * value || 1)])
    : lever("Performance and demand", path, (value) => [0, round(2 * value || 1)], ["factor", 1, 0.5, 2]);
  const named = (path) => (isSeries(at(state.project.data, path)) ? [] : entries(at(state.project.data, path)).map(([name]) => [...path, name]));
  return [
    ...each(Object.keys(SIZES), size),
    price(["grid", "price_per_mwh"]),
    ...[FEE, ...named(FEE)].map((path) => price(path)),
    ...each(PRICES, (path, part) => price(path, part.tint)),
    ...named(["fuels"]).flatMap((path) => PRICES.map((key) => price([...path, key]))),
    ...named(["reserves"]).map((path) => lever("Prices", [...path, "price_per_mw_hour"], (value) => [0, round(2 * value || 20)], ["factor", 1, 0, 2])),
    price(["economics", "tariff", "per_mwh"]),
    lever("Prices", ["economics", "discount_rate"], () => [0, 0.15]),
    warmth(["network", "supply_c"], 40, 130),
    warmth(["network", "return_c"], 20, 80),
    ...each(["source_c"], (path, part) => warmth(path, -10, 50, part.tint)),
    ...each(["cop"], (path, part) => lever("Performance and demand", path, () => [1.5, 6], ["factor", 1, 0.6, 1.4], part.tint)),
    demand(["demand", "heat_mw"]),
    ...(Array.isArray(state.project.data.demand?.heat_mw) ? state.project.data.demand.heat_mw.map((_, index) => demand(["demand", "heat_mw", String(index)])) : []),
  ].filter(Boolean);
}
