// What the scenario's JSON Schema says of a key: the forms that its value may take, and its unit.
import { currency, state } from "./store.js";
import { at, isMap } from "./values.js";
import { label, unitText, usualName, words } from "./words.js";

const TAGS = ["type", "model"];

const resolved = (node) => (node?.$ref ? state.schema.$defs[node.$ref.split("/").pop()] : isMap(node) ? node : {});

/** Without null, and without what only Python can give. */
export function formsOf(node) {
  const own = resolved(node);
  if (own.anyOf) return own.anyOf.flatMap(formsOf);
  return own.type === "null" || own.properties?.series ? [] : [own];
}

/** model, map and list have controls for their parts; all else is a "single" value, in one control. */
export function kindOf(form) {
  if (form.properties) return "model";
  if (form.type === "object" && formsOf(form.additionalProperties).some((item) => item.properties)) return "map";
  return form.type === "array" && formsOf(form.items).some((item) => item.properties) ? "list" : "single";
}

/** The [key, name] by which a model is chosen. */
export function tagOf(form) {
  const tag = TAGS.find((key) => form.properties?.[key]?.const !== undefined);
  return tag && [tag, form.properties[tag].const];
}

export function formName(form) {
  if (tagOf(form)) return words(tagOf(form)[1]);
  if (form.properties?.file) return "File";
  if (form.properties?.value) return "Number, adjusted";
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
  if (form.required?.includes("file")) return { file: "" };
  if (form.properties?.value && form.required?.length === 1 && !form.properties.hours) return { value: 0 };
  return { model: {}, map: {}, list: [], single: null }[kindOf(form)];
}

export const unitOf = (node, holders) => (node.unit === "^" ? holders : node.unit) ?? "";

/** A path's name in words, and its unit. */
export function describe(path, data = state.project.data) {
  let node = state.schema, unit = "";
  const names = path.map((key, depth) => {
    const forms = formsOf(node), form = formOf(forms, at(data, path.slice(0, depth)) ?? {}) ?? forms[0] ?? {};
    const own = at(form, ["properties", key]);
    node = own ?? form.additionalProperties ?? form.items ?? {};
    if (own) unit = key === "offset" && unit === "c" ? "k" : unitOf(own, unit);
    return own ? label(key, unit).replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()) : key;
  });
  const isPart = ["units", "stores"].includes(path[0]), usual = usualName(path.slice(0, 2).join("."));
  const [first, ...rest] = usual ? [usual, ...names.slice(2)] : isPart ? names.slice(1) : [words(path[0]), ...names.slice(1)];
  return { name: rest.length ? `${first}: ${rest.join(", ")}` : first, unit: unitText(unit, currency()) };
}
