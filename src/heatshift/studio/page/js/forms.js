// Forms made from the schema, so that a new key needs no work here.
import { presetIn, presetText } from "./catalogue.js";
import { control } from "./controls.js";
import { button, focusIn, h, select } from "./dom.js";
import { editShown, entry, idOf, refusal, setShown, shownData } from "./entries.js";
import { changeKind } from "./kinds.js";
import { faultText, inWords } from "./messages.js";
import { blank, describe, formName, formOf, formsOf, holderOf, itemsOf, kindOf, pathOf, tagOf, unitOf } from "./schema.js";
import { currency, drop, firstYear, render, state } from "./store.js";
import { at, dotted, entries, holds, isMap } from "./values.js";
import { label, unitText } from "./words.js";

// Keys that are in sight even while they are not given: anywhere, and on a part or section itself.
const USUAL = ["bands", "buildings", "preset", "lifetime_years", "peak_charge", "import_fee_per_mwh", "supply_c", "return_c"];
const USUAL_ON_TOP = [
  "capacity_mw", "area_m2", "count", "from_year", "investment", "source_c", "fuel_price_per_mwh", "max_charge_mw", "max_discharge_mw", "strategy",
  "timezone", "start", "end", "price_per_mwh", "discount_rate", "years", "start_year", "tariff", "reference", "finance",
];
const LAST = ["from_year", "until_year"];
const CHANGES = "economics.reference.changes";
const ADDERS = { loans: "Add a loan", items: "Add an item" };
const FEW_KEYS = 4;
const opened = new Set(); // the keys whose further settings are in view

const faults = () => (state.onReference ? [] : state.faults);
const help = (text, path) => text && h("p.help", { id: `${idOf(path)}-help` }, inWords(text));
const removal = (path, title) => button("Remove", () => setShown(path, null), "quiet", { "aria-label": `Remove ${title}` });
const keysOf = (form) => Object.keys(form.properties).filter((name) => form.properties[name].const === undefined);
const shownUnit = (path, unit) => (/^(hours|days|run_years)$/.test(path.at(-1)) || path.includes("by_year") ? "" : unitText(unit, currency()));

/** Bring a key's field into view, wherever it lies under further settings. */
export const unfold = (path) => path.forEach((_, depth) => depth && opened.add(`${dotted(path.slice(0, depth))}>${path[depth]}`));

function isUsual(name, path, form, given) {
  const data = shownData(), some = (section) => entries(data[section]).length > 0;
  if (dotted(path) === "control") return name === "strategy" || state.strategies[given.strategy ?? "optimal"]?.options.includes(name);
  if (["circuit", "source"].includes(name)) return some("circuits");
  if (name === "fuel" || name === "fuel_price_per_mwh") return name === "fuel" ? some("fuels") : !given.fuel;
  if ((name === "capacity_mw" && form.properties.area_m2) || (name === "source_c" && given.source)) return false;
  if (path.at(-1) === "investment" && !given.preset && name === (at(data, path.slice(0, -1))?.volume_m3 ? "per_m3" : path[0] === "stores" ? "per_mwh" : "per_mw")) return true;
  if (["supply_c", "return_c"].includes(name)) return path.at(-1) === "network";
  return USUAL.includes(name) || (path.length <= 2 && USUAL_ON_TOP.includes(name) && !form.properties.file);
}

/** A model's keys: those that are given or needed, and the others on request. */
export function modelForm(form, value, path, holders = "", only = () => true) {
  const given = isMap(value) ? value : {}, key = dotted(path), names = keysOf(form).filter(only);
  const required = (name) => form.required?.includes(name);
  const sought = (name) => opened.has(`${key}>${name}`) || [...faults(), ...state.refused.values()].some((fault) => holds(dotted([...path, name]), fault.key));
  const main = names.filter((name) => required(name) || name in given || isUsual(name, path, form, given) || sought(name));
  const order = (name) => (state.sizes.includes(name) ? -1 : name === "investment" ? 4 : 2 * (Boolean(given[name]) && typeof given[name] === "object") + !required(name)); // single values first
  const rest = names.filter((name) => !main.includes(name));
  const fields = (list) => list.map((name) => {
    const node = form.properties[name], unit = unitOf(node, holders, name);
    return field(node, given[name], [...path, name], { title: label(name, holderOf(path)), unit, required: required(name) });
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
  const toggle = (event) => (event.preventDefault(), opened.delete(key) || opened.add(key), render());
  return h("details.more", { open: opened.has(key) }, h("summary", { id: `more-${key}`, onclick: toggle }, `More settings (${count})`), opened.has(key) && content());
}

/** A list whose items have only single values is shown as a table. */
function rowsOf(form) {
  const [row, ...others] = kindOf(form) === "list" ? formsOf(form.items) : [];
  return row?.properties && !others.length && Object.values(row.properties).flatMap(formsOf).every((own) => kindOf(own) === "single") && row;
}

function kindsOffered(forms, value) {
  const singles = forms.filter((form) => kindOf(form) === "single"), table = forms.find(rowsOf);
  return [...singles.slice(0, 1), ...forms.filter((form) => !singles.includes(form) && (!table || form !== rowsOf(table) || isMap(value)))];
}

function field(node, value, path, { title, unit = "", required = false, removable = false, renamable = false }) {
  const forms = formsOf(node), singles = forms.filter((form) => kindOf(form) === "single"), kinds = kindsOffered(forms, value);
  const form = value == null ? singles[0] : formOf(forms, value), nested = form && kindOf(form) !== "single";
  const id = idOf(path), shown = shownUnit(path, unit), toAdd = value == null && !singles.length && kinds.length > 0;
  const oneOrSeveral = kinds.length === 2 && kindOf(kinds[1]) === "list";
  const head = h("div.head", {},
    renamable ? nameEntry(path) : h("label", { for: id, title: dotted(path) }, title, nested && shown && h("small", {}, ` (${shown})`)),
    kinds.length > 1 && !(toAdd && oneOrSeveral) && kindChoice(kinds, nested ? form : singles[0], path, `Kind of ${title}`),
    (removable || (nested && !required)) && removal(path, title));
  const about = help(ownHelp(path, value) || (nested && tagOf(form) && form.description) || node.description, path);
  const body = nested ? [about, nestedForm(form, value, path, unit)]
    : toAdd ? [(kinds.length === 1 || oneOrSeveral) && adder(kinds[0], path, title), about]
    : [control(singles, { node, value, path, title, required, unit: shown, bare: renamable }), about];
  return h(nested ? "div.field.nested" : "div.field", { "data-key": dotted(path) }, head, renamable && refusal(idOf(path, "name")), faultPlace(path), body);
}

function ownHelp(path, name) {
  if (dotted(path) === CHANGES) return "To change more, switch to the reference above the diagram.";
  const preset = path.at(-1) === "preset" && presetIn(name, at(shownData(), [...path.slice(0, -2), "from_year"]) ?? firstYear());
  return preset && presetText(preset);
}

const adder = (form, path, title) => button("Add", () => setShown(path, rowsOf(form) ? [{}] : blank(form)), "", { "aria-label": `Add ${title}` });

export function kindChoice(forms, chosen, path, title) {
  const options = [...(chosen ? [] : [[null, "None"]]), ...forms.map((form) => [form, formName(form)])];
  return select(options, chosen ?? null, (form) => changeKind(path, forms, form), { class: "form", id: idOf(path, "kind"), "aria-label": title });
}

/** The name of a part, which can be typed over. */
export function nameEntry(path, attributes = {}) {
  const rename = (typed) => editShown([{ path, name: typed.text }], typed);
  return entry(idOf(path, "name"), path.at(-1), rename, { class: "part", "aria-label": `Name of ${path.at(-1)}`, ...attributes });
}

const changedName = (key) => describe(pathOf(key), at(state.project.data, pathOf(key)) === undefined ? state.project.reference : state.project.data).name;

function nestedForm(form, value, path, unit) {
  if (typeof value === "string") return button("Settings", () => setShown(path, blank(form)));
  if (kindOf(form) === "model") return modelForm(form, value, path, unit);
  const node = itemsOf(form), first = formsOf(node)[0];
  if (dotted(path) === CHANGES) return h("div.fields", {}, entries(value).map(([key, item]) => field(node, item, [...path, key], { title: changedName(key), removable: true })));
  if (kindOf(form) === "map") {
    const fields = entries(value).map(([name, item]) => field(node, item, [...path, name], { title: name, unit, removable: true, renamable: true }));
    return [h("div.fields", {}, fields), partAdder(form, value, path, blank(first))];
  }
  const items = rowsOf(form) ? table(first, value, path, unit)
    : h("div.fields", {}, value.map((item, index) => field(node, item, [...path, String(index)], { title: String(item?.name ?? `No. ${index + 1}`), unit, removable: true })));
  return [items, h("div.row", {}, button(rowsOf(form) ? "Add a row" : "Add one", () => addItem({ path: [...path, String(value.length)], value: blank(first) ?? 0 }), "adds", { id: idOf(path, "add") }))];
}

/** The focus goes on to what is new, unless the user has moved it meanwhile. */
async function addItem(change, typed) {
  const focused = document.activeElement, { project } = await editShown([change], typed);
  if (project && focused === document.activeElement && focused.matches(".adds")) focusIn(focused.closest(".field"), dotted(change.path));
}

/** A new year starts with the value of the last, so that adding it changes nothing. */
function partAdder(form, parts, path, empty) {
  const id = idOf(path, "new"), byYear = Boolean(form.patternProperties), value = empty ?? (byYear ? Object.values(parts).at(-1) ?? 1 : 0);
  const add = (typed) => (typed.text.trim() ? addItem({ path: [...path, typed.text.trim()], value, new: true }, typed) : drop(id));
  const name = entry(id, "", add, { class: "adds", placeholder: byYear ? "Year" : "Name" });
  return [h("div.row", {}, h("label", { for: id }, byYear ? "Add a year" : ADDERS[path.at(-1)] ?? "Add a part"), name), refusal(id)];
}

function table(form, rows, path, holders) {
  const names = keysOf(form).sort((a, b) => LAST.includes(a) - LAST.includes(b)), unit = (name) => unitOf(form.properties[name], holders, name);
  const title = (name) => label(name, holderOf(path)), inUnit = (name) => shownUnit([name], unit(name)) && ` (${shownUnit([name], unit(name))})`;
  const head = names.map((name) => h("th", { scope: "col", title: inWords(form.properties[name].description) }, title(name), inUnit(name) && h("small", {}, inUnit(name))));
  const line = (row, index) => {
    const own = [...path, String(index)];
    const cell = (name) => h("td", { "data-label": title(name) + inUnit(name) }, control(formsOf(form.properties[name]), {
      node: form.properties[name], value: row?.[name], path: [...own, name], title: `${title(name)}, row ${index + 1}`, required: form.required?.includes(name), bare: true,
    }));
    return h("tbody", { "data-key": dotted(own) }, h("tr", {}, names.map(cell), h("td", {}, button("✕", () => setShown(own, null), "quiet", { "aria-label": `Remove row ${index + 1}` }))),
      h("tr", {}, h("td", { colspan: names.length + 1 }, faultPlace(own))));
  };
  return h(names.length > FEW_KEYS ? "div.table.wide" : "div.table", {}, h("table.rows", {}, h("thead", {}, h("tr", {}, head, h("td"))), rows.map(line)));
}

export const faultPlace = (path) => h("p.fault", { id: `${idOf(path)}-faults`, "data-for": dotted(path) });

/** A form with each fault beside its field, or beside the nearest one that holds its key. */
export function withFaults(form) {
  const places = [...form.querySelectorAll("[data-for]")];
  for (const { key, cause, remedy } of faults()) {
    const place = places.findLast((own) => holds(own.dataset.for, key));
    place?.append(place.dataset.for === key && cause === `${key} is missing.` ? "This is needed.\n" : `${faultText({ cause, remedy })}\n`);
    form.querySelector(`#${CSS.escape(idOf([key]))}`)?.setAttribute("aria-invalid", true);
  }
  return form;
}
