// What the scenario's JSON Schema says of a key: the forms that its value may take, and its unit.
import { currency, state } from "./store.js";
import { at, entries, holds, isMap } from "./values.js";
import { capitalised, keyWords, unitText, words } from "./words.js";

const TAGS = ["type", "model"];

const resolved = (node) => (node?.$ref ? state.schema.$defs[node.$ref.split("/").pop()] : isMap(node) ? node : {});

/** Without null, and without what only Python can give. */
export function formsOf(node) {
  const own = resolved(node);
  if (own.anyOf) return own.anyOf.flatMap(formsOf);
  return own.type === "null" || own.properties?.series ? [] : [own];
}

/** Of a map or list: what its items may be. */
export const itemsOf = (form) => form.items ?? form.additionalProperties ?? Object.values(form.patternProperties ?? {})[0];
export const isNumber = (form) => [form.type].flat().some((type) => ["number", "integer"].includes(type));

/** model, map and list have controls for their parts; all else is a "single" value, in one control. */
export function kindOf(form) {
  if (form.properties) return "model";
  const items = formsOf(itemsOf(form)), ofModels = items.some((item) => item.properties);
  if (form.type === "object" && (ofModels || items.every(isNumber) || form.additionalProperties === true)) return "map";
  return form.type === "array" && ofModels ? "list" : "single";
}

/** The [key, name] by which a model is chosen. */
export function tagOf(form) {
  const tag = TAGS.find((key) => form.properties?.[key]?.const !== undefined);
  return tag && [tag, form.properties[tag].const];
}

export function formName(form) {
  if (tagOf(form)) return words(tagOf(form)[1]);
  if (form.properties?.file || form.format === "path") return "File";
  if (form.properties?.changes) return "Changes";
  if (form.patternProperties) return "By year";
  if (form.properties?.value && !form.properties.hours) return "Number, adjusted";
  if (form.enum || form.const) return "Standard";
  return { model: "One", map: "Named parts", list: "Several", single: "Number" }[kindOf(form)];
}

/** The form that a value is in. */
export function formOf(forms, value) {
  const ofKind = (kind) => forms.find((form) => kindOf(form) === kind);
  const tagged = (key, name) => forms.find((form) => tagOf(form)?.[0] === key && tagOf(form)[1] === String(name).toLowerCase());
  if (Array.isArray(value)) return ofKind("list") ?? ofKind("single");
  if (!isMap(value)) return tagged("model", value) ?? ofKind("single");
  const plain = forms.filter((form) => form.properties && !tagOf(form));
  return (
    TAGS.map((key) => tagged(key, value[key])).find(Boolean) ??
    plain.find((form) => ["file", "value"].some((mark) => mark in value && form.properties[mark])) ??
    ofKind("map") ?? plain[0] ?? ofKind("single")
  );
}

/** The least that a value in this form holds. Required keys are left for the user, never made up. */
export function blank(form) {
  if (tagOf(form)) return Object.fromEntries([tagOf(form)]);
  if (form.required?.includes("file") || form.format === "path") return form.properties ? { file: "" } : "";
  if (form.required?.includes("changes")) return { changes: {} };
  if (form.required?.includes("value") && !form.properties.hours) return { value: null };
  if (form.required?.includes("offers")) return { offers: [{}] };
  return { model: {}, map: {}, list: [], single: null }[kindOf(form)];
}

export const unitOf = (node, holders, key) => (key === "offset" && holders === "c" ? "k" : (node.unit === "^" ? holders : node.unit) ?? "");

/** What a section such as `units` may hold. */
export const kindsOf = (section) => formsOf(itemsOf(state.schema.properties[section]));

/** A dotted key as a path. A name may hold a dot. */
export function pathOf(key, data = state.project.data) {
  if (!key) return [];
  const name = entries(data).map(([own]) => own).filter((own) => holds(own, key)).sort((a, b) => b.length - a.length)[0] ?? key.split(".")[0];
  return [name, ...pathOf(key.slice(name.length + 1), at(data, [name]) ?? {})];
}

/** The key that holds what stands at a path, through any list. */
export const holderOf = (path) => path.findLast((key) => !/^\d+$/.test(key));

/** A path's name in words, its unit, and its `node` in the schema, which is undefined if there is none. */
export function describe(path, data = state.project.data) {
  let node = state.schema, unit = "";
  const names = path.map((key, depth) => {
    const forms = formsOf(node), held = at(data, path.slice(0, depth));
    const form = [formOf(forms, held ?? {}), ...forms].find((own) => own && (at(own, ["properties", key]) ?? itemsOf(own))) ?? {};
    const own = at(form, ["properties", key]);
    node = own ?? itemsOf(form);
    if (own && key !== "by_year") unit = unitOf(own, unit, key);
    if (own) return keyWords(key, holderOf(path.slice(0, depth)));
    return Array.isArray(held) ? String(held[key]?.name ?? `no. ${Number(key) + 1}`) : key;
  });
  const isPart = path.length > 1 && isMap(itemsOf(at(state.schema, ["properties", path[0]]) ?? {}));
  const isSilent = path.length > 1 && state.silent.includes(path[0]), said = names.slice(isPart || isSilent ? 1 : 0);
  const [first = "", ...rest] = said.filter((name, index) => name !== said[index - 1] || name.startsWith("no. ")), head = isPart ? first : capitalised(first);
  const isFactor = path.includes("by_year");
  return { name: rest.length ? `${head}: ${rest.join(", ")}` : head, unit: isFactor ? "" : unitText(unit, currency()), node };
}

/** The names that a key such as a unit's `circuit` may take, or undefined if it takes no name. */
export function namesFor(path, data) {
  const keys = path.filter((_, depth) => !Array.isArray(at(data, path.slice(0, depth))));
  const fits = (key) => key.split(".").length === keys.length && key.split(".").every((part, depth) => ["*", keys[depth]].includes(part));
  const named = (section) => entries(at(data, section.split("."))).map(([name]) => name);
  return entries(state.mentions).find(([key]) => fits(key))?.[1].flatMap((section) => [...(section === "circuits" ? ["main"] : []), ...named(section)]);
}
