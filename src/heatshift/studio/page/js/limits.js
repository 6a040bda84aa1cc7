// The limits that a design must keep, each chosen from a list. They hold in all years unless others are chosen.
import { button, h, select } from "./dom.js";
import { currency, state } from "./store.js";
import { parts } from "./values.js";
import { short } from "./words.js";

const ALL = "all", FIRST = "first";

/** Each as {figure, label, unit, sign}; `whole` if it is a figure of the project, and not of a year. */
function figures() {
  const share = (figure, label) => ({ figure, label, unit: "%", sign: ">=" }), most = (figure, label, unit, whole) => ({ figure, label, unit, sign: "<=", whole });
  const makers = parts(state.project.data, ["units"]).filter(({ name }) => state.result?.summary.units[name]?.heat_share != null);
  return [
    share("heat.renewable_share", "Renewable share"), share("heat_pump_share", "Heat pumps' share"), most("co2_t", "CO₂", "t"),
    most("economics.investment", "Investment", currency(), true), most("electricity.peak_import_mw", "Peak of electricity bought", "MW"),
    most("heat.unmet_mwh", "Unmet heat", "MWh"), ...makers.map(({ name }) => share(`units.${name}.heat_share`, `Share of ${name}`)),
  ];
}

const about = (limit) => figures().find(({ figure }) => figure === limit.figure) ?? { figure: limit.figure, label: limit.figure, unit: "" };
const isYearly = (limit) => !about(limit).whole && state.project.data.economics && !(state.result?.summary.period.years > 1.5);

/** As the command line takes it. */
export function limitText(limit) {
  const { figure, sign, value, from, to } = limit, years = from === FIRST || !isYearly(limit) ? "" : from === ALL ? "@all" : `@${from}:${Math.max(from, to ?? from)}`;
  return `${figure}${sign}${about(limit).unit === "%" ? value / 100 : value}${years}`;
}

/** A limit's text as a reader says it. */
export function limitWords(text) {
  const [, figure, sign, value, years] = text.match(/^(.*)([<>])=([^@]*)@?(.*)$/) ?? [];
  if (!figure) return text;
  const { label, unit } = about({ figure }), when = years === ALL ? "in all years" : years && `in ${[...new Set(years.split(":"))].join(" to ")}`;
  return [label, sign === ">" ? "at least" : "at most", short(value * (unit === "%" ? 100 : 1)), unit, when].filter(Boolean).join(" ");
}

/** `set` is given the list after each change. */
export function limitRows(limits, set) {
  const { start_year: first, years: count = 0 } = state.result?.summary.economics ?? {};
  const years = Array.from({ length: count }, (_, index) => first + index), pairs = (list, word) => list.map((year) => [year, `${word} ${year}`]);
  const row = (limit, index) => {
    const change = (own) => set(limits.with(index, { ...limit, ...own })), named = (what) => ({ "aria-label": `Limit ${index + 1}, ${what}` });
    const { unit } = about(limit), offered = [...new Map([...figures(), about(limit)].map((own) => [own.figure, own])).values()];
    return h("div.row.limit", {},
      select(offered.map(({ figure, label }) => [figure, label]), limit.figure, (figure) => change({ figure, sign: about({ figure }).sign }), named("figure")),
      select([[">=", "at least"], ["<=", "at most"]], limit.sign, (sign) => change({ sign }), named("direction")),
      h("input", { type: "number", step: "any", min: 0, max: unit === "%" && 100, required: true, value: limit.value, onchange: ({ target }) => change({ value: target.value }), ...named("value") }),
      h("span.unit", {}, unit),
      isYearly(limit) && select([[ALL, "in all years"], [FIRST, "in the first year"], ...pairs(years, "from")], limit.from, (from) => change({ from, to: years.at(-1) }), named("years")),
      isYearly(limit) && years.includes(limit.from) && select(pairs(years.filter((year) => year >= limit.from), "to"), limit.to, (to) => change({ to }), named("last year")),
      button("Remove", () => set(limits.toSpliced(index, 1)), "quiet", { "aria-label": `Remove limit ${index + 1}` }));
  };
  const add = () => set([...limits, { figure: figures()[0].figure, sign: ">=", value: "", from: ALL }]);
  return [limits.map(row), h("div.row", {}, button("+ Add a limit", add, "quiet"))].flat();
}
