// Forms made from the schema, so that a new key needs no work here.
import { button, h, select } from "./dom.js";
import { blank, formName, formOf, formsOf, kindOf, tagOf, unitOf } from "./schema.js";
import { currency, edit, state } from "./store.js";
import { at, dotted, entries, isMap } from "./values.js";
import { label, typed, unitText, words } from "./words.js";

const ALWAYS_SHOWN = ["investment", "strategy", "timezone", "start", "end", "supply_c", "return_c", "source_c"];
const FEW_KEYS = 4;
const opened = new Set(); // the keys whose further settings are in view

const set = (path, value) => edit([{ path, value }]);
const idOf = (path) => `key-${encodeURIComponent(dotted(path))}`;
const help = (text, path) => text && h("p.help", { id: `${idOf(path)}-help` }, text.replaceAll("`", ""));

/** A model's keys: those that are given or needed, and the others on request. */
export function modelForm(form, value, path, holders = "", only = () => true) {
  const given = isMap(value) ? value : {}, key = dotted(path);
  const names = Object.keys(form.properties).filter((name) => form.properties[name].const === undefined && only(name));
  const required = (name) => form.required?.includes(name);
  const atFault = (name) => state.faults.some((fault) => `${fault.key}.`.startsWith(`${dotted([...path, name])}.`));
  const usual = (name) => path.length <= 2 && ALWAYS_SHOWN.includes(name) && !form.properties.file;
  const main = names.filter((name) => required(name) || name in given || usual(name) || atFault(name));
  const order = (name) => (name === "investment" ? 4 : 2 * isMap(given[name]) + !required(name)); // single values first;
  const rest = names.filter((name) => !main.includes(name));
  const fields = (list) => list.map((name) => {
    const node = form.properties[name], unit = name === "offset" && holders === "c" ? "k" : unitOf(node, holders);
    return field(node, given[name], [...path, name], { title: label(name, unit), unit, required: required(name) });
  });
  const unknown = Object.keys(given).filter((name) => !Object.hasOwn(form.properties, name) && name !== "$schema");
  const strays = unknown.map((name) => field({}, given[name], [...path, name], { title: name, removable: true }));
  const inView = names.length <= FEW_KEYS || (!main.length && !tagOf(form));
  return [
    h("div.fields", {}, fields(main.sort((a, b) => order(a) - order(b))), strays, inView && fields(rest)),
    !inView && rest.length > 0 && more(key, rest.length, () => h("div.fields", {}, fields(rest))),
  ];
}

function more(key, count, content) {
  const details = h("details.more", { open: opened.has(key) }, h("summary", { id: `more-${key}` }, `More settings (${count})`));
  if (details.open) details.append(content());
  details.addEventListener("toggle", () => {
    opened[details.open ? "add" : "delete"](key);
    if (details.open && details.children.length === 1) details.append(content());
  });
  return details;
}

function field(node, value, path, { title, unit = "", required = false, removable = false }) {
  const forms = formsOf(node), singles = forms.filter((form) => kindOf(form) === "single");
  const absent = value == null, form = absent ? singles[0] : formOf(forms, value);
  const nested = form && kindOf(form) !== "single", choices = [...singles.slice(0, 1), ...forms.filter((own) => !singles.includes(own))];
  const shownUnit = /^(hours|days|years)$/.test(path.at(-1)) ? "" : unitText(unit, currency()), id = idOf(path);
  const remove = (removable || (nested && !required)) && button("Remove", () => set(path, null), "quiet", { "aria-label": `Remove ${title}` });
  const head = h("div.head", {},
    h("label", { for: id, title: dotted(path) }, title, nested && shownUnit && h("small", {}, ` (${shownUnit})`)),
    choices.length > 1 && formChoice(choices, nested ? form : choices[0] === singles[0] ? singles[0] : null, path, title),
    remove,
  );
  const body = nested ? [help(node.description, path), nestedForm(form, value, path, unit)]
    : absent && !singles.length && choices.length ? [choices.length === 1 && adder(choices[0], path, title), help(node.description, path)]
    : [control(node, singles, value, path, shownUnit, required), help(node.description, path)];
  return h(nested ? "div.field.nested" : "div.field", { "data-key": dotted(path) }, head, h("p.fault", { id: `${id}-fault` }), body);
}

const adder = (form, path, title) => button("Add", () => set(path, blank(form)), "", { "aria-label": `Add ${title}` });

function formChoice(choices, chosen, path, title) {
  const options = [...(chosen ? [] : [[null, "None"]]), ...choices.map((form) => [form, formName(form)])];
  const choose = (form) => {
    const current = at(state.project.data, path);
    const kept = current != null && kindOf(form) === "list" ? [current] : typeof current === "number" && "value" in (blank(form) ?? {}) ? { value: current } : null;
    set(path, kept ?? blank(form));
  };
  return select(options, chosen, choose, { class: "form", id: `${idOf(path)}-form`, "aria-label": `Kind of ${title}` });
}

function nestedForm(form, value, path, unit) {
  if (typeof value === "string") return button("Settings", () => set(path, blank(form)));
  if (kindOf(form) === "model") return modelForm(form, value, path, unit);
  const isList = kindOf(form) === "list", node = isList ? form.items : form.additionalProperties, first = formsOf(node)[0];
  const items = isList ? value.map((item, index) => [String(index), item, `No. ${index + 1}`]) : entries(value).map(([name, item]) => [name, item, name]);
  const name = !isList && h("input", { "aria-label": "Name of a new part", placeholder: "Name" });
  const add = () => (isList || name.value.trim()) && set([...path, isList ? String(value.length) : name.value.trim()], blank(first) ?? 0);
  return [
    h("div.fields", {}, items.map(([key, item, title]) => field(node, item, [...path, key], { title, unit, removable: true }))),
    h("div.row", {}, name, button("Add one", add, "", { id: `${idOf(path)}-add` })),
  ];
}

/** The one control of a single value. What is typed is read by the server, as in a file, so "400 kW" will do. */
function control(node, forms, value, path, unit, required) {
  const id = idOf(path), shared = { id, "aria-describedby": `${id}-fault ${id}-help`, "aria-required": required && "true" };
  const known = forms.flatMap((form) => form.enum ?? (form.type === "boolean" ? [true, false] : form.const === undefined ? [] : [form.const]));
  const spoken = (own) => (own === true ? "Yes" : own === false ? "No" : words(own));
  if (forms.length && forms.every((form) => form.enum || form.const !== undefined || form.type === "boolean")) {
    const none = node.default == null ? (required ? "Choose" : "Not set") : `Default: ${spoken(node.default)}`;
    const options = [[null, none], ...[...new Set([...known, value ?? known[0]])].map((own) => [own, spoken(own)])];
    return select(options, value ?? null, (own) => set(path, own), shared);
  }
  const isText = forms.length > 0 && forms.every((form) => form.type === "string"), isPath = forms.some((form) => form.format === "path");
  const example = forms.find((form) => form.examples)?.examples[0];
  const placeholder = required ? "Required" : typed(node.default).replace(/^(\[\]|\{\})$/, "") || (example && `e.g. ${example}`);
  const list = path.at(-1) === "timezone" ? "zones" : known.length ? `${id}-list` : null;
  const input = h("input", { ...shared, value: typed(value), placeholder, list, autocomplete: "off", spellcheck: "false" });
  input.addEventListener("change", () => {
    const text = input.value.trim(), asText = isText || (isPath && !text.startsWith("["));
    const shifts = !text && (!forms.length || /^\d+$/.test(path.at(-1))); // the control goes, or a list's items move up
    edit([{ path, ...(text && !asText ? { typed: text } : { value: text || null }) }], shifts ? "" : "form");
  });
  const choose = () => input.dispatchEvent(new CustomEvent("choosefile", { bubbles: true, detail: path.slice(0, -1) }));
  const suffix = h("span.unit", {}, unit), hideIfTyped = () => (suffix.hidden = !unit || /^[-\d. ]+(?!e\d)[a-z%°]/i.test(input.value));
  input.addEventListener("input", hideIfTyped);
  hideIfTyped();
  return h("div.control", {}, input, suffix,
    isPath && path.at(-1) === "file" && button("Choose…", choose, "quiet"),
    known.length > 0 && h("datalist", { id: list }, known.map((own) => h("option", { value: own }))));
}

/** Put each fault beside its field, or beside the nearest one that holds its key. */
export function showFaults(root) {
  const fields = [...root.querySelectorAll("[data-key]")], found = new Map(fields.map((own) => [own, []]));
  for (const fault of state.faults) {
    const holders = fields.filter((own) => `${fault.key}.`.startsWith(`${own.dataset.key}.`));
    found.get(holders.at(-1))?.push(`${fault.cause} ${fault.remedy}`);
  }
  for (const [own, texts] of found) {
    own.querySelector(":scope > .fault").textContent = texts.join("\n");
    own.querySelector(":scope > .control > input, :scope > select")?.setAttribute("aria-invalid", texts.length > 0);
  }
}
