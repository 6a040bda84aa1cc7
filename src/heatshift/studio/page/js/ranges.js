// The values that a study can vary, each with the range that is proposed for it.
import { levers, numberAt } from "./levers.js";
import { describe, formsOf, isNumber } from "./schema.js";
import { colour, firstYear, state } from "./store.js";
import { at, dotted, entries, isSeries, parts } from "./values.js";

const SERIES_PERCENT = 20;
// How far a value is moved each way, as a share of itself, by the ending of its key.
const SPREADS = [[/efficiency$/, 0.05], [/cop$/, 0.1], [/discount_rate$/, 0.4], [/./, 0.3]];

function proposed(path, value) {
  const key = path.at(-1), last = firstYear() + (state.result?.summary.economics?.years ?? 20) - 1, year = value ?? firstYear();
  if (/^(from|until)_year$/.test(key)) return [Math.max(year - 3, firstYear()), Math.min(year + 3, last)];
  if (key === "count" && path.length === 3) return [0, (value ?? 1) + 2];
  const spread = /_c$/.test(key) ? 5 : Math.abs(value) * SPREADS.find(([ending]) => ending.test(key))[1];
  return value || spread ? [value - spread, value + spread].map((end) => Number(end.toPrecision(3))) : [0, 1];
}

/** A series is varied by per cent. A number keeps within what its key allows. */
export function rangeOf(path) {
  const { name, unit, node } = describe(path), own = at(state.project.data, path), index = parts(state.project.data).findIndex((part) => dotted(part.path) === dotted(path.slice(0, 2)));
  const row = { path, key: dotted(path), name, colour: index >= 0 && colour(index) };
  if (own && typeof own === "object") return { ...row, unit: "% change", relative: true, low: -SERIES_PERCENT, high: SERIES_PERCENT };
  const { minimum = -Infinity, maximum = Infinity } = formsOf(node).findLast(isNumber) ?? {}, [low, high] = proposed(path, numberAt(path));
  return { ...row, unit, low: Math.max(low, minimum), high: Math.min(high, maximum) };
}

function* below(value, path, withSeries) {
  if (dotted(path) === "economics.reference") return;
  if (path.length > 1 && (numberAt(path) !== undefined || (withSeries && (isSeries(value) || path.at(-1) === "investment") && !/_c$/.test(path.at(-1))))) yield path;
  if (value && typeof value === "object") for (const [key, item] of Object.entries(value)) yield* below(item, [...path, key], withSeries);
}

/** The paths of all the scenario's numbers, and of each part's first year and number of modules. */
export function variable(withSeries) {
  const { data } = state.project, implied = parts(data).flatMap(({ section, path }) => [section === "units" && "count", data.economics && "from_year"].filter(Boolean).map((key) => [...path, key]));
  return [...new Map([...below(data, [], withSeries), ...implied].map((path) => [dotted(path), path])).values()];
}

/** Each part's sizes, and its number of modules and first year where it states them. */
export function sizeRanges() {
  const sizes = levers().filter((lever) => lever.group === "Sizes");
  return parts(state.project.data).flatMap(({ path, keys }) => [
    ...sizes.filter((size) => dotted(size.path.slice(0, 2)) === dotted(path)),
    ...entries(keys).filter(([key]) => ["count", "from_year"].includes(key)).map(([key]) => rangeOf([...path, key])),
  ]);
}
