// A value is given another kind. All that the new kind can hold is carried over, and nothing goes unasked.
import { ask, h, labelled } from "./dom.js";
import { editShown, shownData } from "./entries.js";
import { blank, describe, formName, formOf, formsOf, itemsOf, kindOf, tagOf } from "./schema.js";
import { firstYear, render } from "./store.js";
import { at, entries, isMap, leaves } from "./values.js";
import { keyWords, listed, typed } from "./words.js";

const OF_ANY_SERIES = ["name", "annual_mwh", "by_year", "from_year", "until_year"];
const AMOUNTS = ["value", "default"];
const MOST_NAMED = 8;

const isAmount = (value) => typeof value === "number" || /^\W{0,2}\d/.test(typeof value === "string" ? value : "");
const amountOf = (value) => [value, ...AMOUNTS.map((key) => at(value, [key]))].find(isAmount);

function carried(value, forms, form, path) {
  const kind = kindOf(form), present = formOf(forms, value) ?? {}, amount = amountOf(value);
  if (value == null) return blank(form);
  if (form.patternProperties) return { [path.at(-1) === "discount_rate" ? 0 : firstYear()]: amount ?? 0 };
  if (kind === "list" || kind === "map") {
    const fits = formOf(formsOf(itemsOf(form)), value);
    return !fits ? blank(form) : kind === "list" ? [value] : { fee: value };
  }
  if (["list", "map"].includes(kindOf(present)) && Object.keys(value).length === 1) {
    const [only] = Object.values(value);
    return formOf(forms, only) === form ? only : carried(only, forms, form, path);
  }
  if (kind === "single") return form.format === "path" ? "" : amount;
  const holder = amount !== undefined && AMOUNTS.find((key) => form.properties[key]), alike = holder || tagOf(form)?.[0] === "type";
  const kept = entries(value).filter(([key]) => Object.hasOwn(form.properties, key) && (alike || OF_ANY_SERIES.includes(key)));
  return { ...Object.fromEntries(kept), ...blank(form), ...(holder && { [holder]: amount }) };
}

/** The [path, value] of what `before` holds and `after` does not. */
function lost(before, after) {
  const kept = leaves(after).map(([, value]) => value);
  return leaves(before).filter(([path, value]) => {
    if (value == null || value === "" || (path.length === 1 && ["type", "model"].includes(path[0]))) return false;
    return !kept.includes(value) || !kept.splice(kept.indexOf(value), 1);
  });
}

/** Of a list of parts, each part is named as a whole. */
function lostInWords(before, gone) {
  const part = ([index]) => String(before[index].name ?? `no. ${Number(index) + 1}`);
  const single = (path, value) => (path.length ? `${path.map((key, depth) => keyWords(key, path[depth - 1])).join(" ")} (${typed(value)})` : typed(value));
  return [...new Set(gone.map(([path, value]) => (Array.isArray(before) && isMap(before[path[0]]) ? part(path) : single(path, value))))];
}

export async function changeKind(path, forms, form) {
  const before = at(shownData(), path), after = carried(before, forms, form, path), gone = lost(before, after);
  const sum = isMap(before) && Object.values(before).every(Number.isFinite) && !before.value ? Object.values(before).reduce((a, b) => a + b, 0) : "";
  const { name, unit } = describe(path, shownData());
  const number = after === undefined && h("input", { required: true, value: form.patternProperties || formOf(forms, before)?.patternProperties ? "" : sum });
  if (gone.length || number) {
    const all = lostInWords(before, gone), named = all.slice(0, MOST_NAMED), more = all.length > MOST_NAMED ? [`${all.length - MOST_NAMED} more`] : [];
    const content = [gone.length > 0 && h("p", {}, `This kind has no place for ${listed([...named, ...more])}. Undo brings it back.`), number && labelled(`New value ${unit && `(${unit})`}`, number)];
    if (!(await ask(`Change ${name} to ${formName(form)}?`, content, [["change", "Change", "primary"]]))) return render();
  }
  return editShown([number ? { path, typed: number.value } : { path, value: after }]);
}
