// Keys, units and numbers as people read them. The labels and the spelling are those of the reports.
import { state } from "./store.js";
import { at } from "./values.js";

const spelt = (word) => (word !== "hours" && at(state.spelling, [word])) || word;
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A name of heatshift's own, such as that of a type or a model. */
export const words = (name) => capitalised(String(name).split("_").map(spelt).join(" "));

/** A key within a sentence, given the key that holds it. */
export const keyWords = (key, holder) => at(state.labels, [`${holder}.${key}`]) ?? at(state.labels, [key]) ?? key;
export const label = (key, holder) => capitalised(keyWords(key, holder));

export function unitText(unit, currency) {
  if (!unit || unit === "year") return "";
  if (unit === "money") return currency;
  if (unit === "per_mw_hour") return `${currency}/MW/h`;
  if (unit === "per_hour") return "per hour";
  const parts = unit.split("_").filter((part) => part !== "per").map(spelt);
  return (unit.startsWith("per_") ? [currency, ...parts] : parts).join("/");
}

export const fixed = (value, places) =>
  value.toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places });

/** "a, b and c" */
export const listed = (names) => new Intl.ListFormat("en-GB").format(names);

/** With four significant digits, or all those before the point. */
export const short = (value) =>
  value.toLocaleString("en", Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });

/** A time to wait, no more exact than a guess is. */
export const duration = (seconds) =>
  seconds < 55 ? `${Math.max(Math.round(seconds / 5) * 5, 5)} s` : seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${fixed(seconds / 3600, 1)} hours`;

/** A value as it is typed in a scenario. */
export function typed(value) {
  if (Array.isArray(value)) return `[${value.map(inList).join(", ")}]`;
  if (value && typeof value === "object")
    return `{${Object.entries(value).map(([key, item]) => `${/^\d+$/.test(key) ? key : inList(key)}: ${inList(item)}`).join(", ")}}`;
  return String(value ?? "");
}

const inList = (value) => (typeof value === "string" && !/^[a-z_][\w-]*$/i.test(value) ? JSON.stringify(value) : typed(value));
