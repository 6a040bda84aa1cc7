// The plant's diagram, and the form of whichever part or section is chosen.
import { diagram } from "./diagram.js";
import { ask, button, fill, h, labelled, select, swatch } from "./dom.js";
import { modelForm, showFaults } from "./forms.js";
import { blank, formName, formOf, formsOf } from "./schema.js";
import { colour, edit, on, state } from "./store.js";
import { addView, isShown, show } from "./tabs.js";
import { dotted, parts } from "./values.js";
import { words } from "./words.js";

const GENERAL = "general", PARTS = ["units", "stores"];
const picture = h("div"), menu = h("nav.menu", { "aria-label": "Parts of the scenario" }), editor = h("div.card.editor");
let chosen = "";

const kinds = (section) => formsOf(state.schema.properties[section].additionalProperties);
const sections = () => Object.keys(state.schema.properties).filter((name) => formsOf(state.schema.properties[name])[0].properties);
const holds = (key, inner) => `${inner}.`.startsWith(`${key}.`);

function choose(key) {
  chosen = key;
  draw();
}

/** Show the field of a dotted key. */
export function reveal(key) {
  const keys = [...sections(), ...parts(state.project.data).map((part) => dotted(part.path))];
  chosen = keys.findLast((own) => holds(own, key)) ?? GENERAL;
  show("plant");
  const field = [...editor.querySelectorAll("[data-key]")].findLast((own) => holds(own.dataset.key, key)) ?? editor;
  (field.querySelector("input") ?? field.querySelector("select, button"))?.focus();
}

async function add(section) {
  let kind = kinds(section)[0];
  const about = h("p.note", {}, kind.description), one = section.slice(0, -1);
  const list = select(kinds(section).map((form) => [form, formName(form)]), kind, (form) => (about.textContent = (kind = form).description ?? ""));
  if (!(await ask(`Add a ${one}`, [labelled("Type", list), about], [["add", "Add", "primary"]]))) return;
  const value = blank(kind), taken = parts(state.project.data).map((part) => part.name);
  const base = section === "stores" && value.type !== "battery" ? "store" : value.type;
  let name = base;
  for (let number = 2; taken.includes(name); number++) name = `${base}_${number}`;
  chosen = dotted([section, name]);
  await edit([{ path: [section, name], value }]);
  editor.querySelector(".fields input")?.focus();
}

function drawMenu() {
  const item = (key, ...label) => {
    const wrong = state.faults.some((fault) => holds(key, fault.key)) && h("span.mark", { role: "img", "aria-label": "has an error" }, "!");
    return button([label, wrong], () => choose(key), "", { id: `menu-${key}`, "aria-current": String(key === chosen) });
  };
  const all = parts(state.project.data).map((part, index) => [part.section, item(dotted(part.path), swatch(colour(index)), h("span", {}, part.name))]);
  fill(menu,
    PARTS.map((section) => [h("h2", {}, words(section)), all.filter(([own]) => own === section).map(([, entry]) => entry),
      button(`+ Add a ${section.slice(0, -1)}`, () => add(section), "add")]),
    h("h2", {}, "Scenario"), item(GENERAL, "Name and currency"), sections().map((name) => item(name, words(name))));
}

function partForm({ section, name, keys, path }) {
  const form = formOf(kinds(section), keys);
  const rename = async ({ target }) => {
    chosen = dotted([section, target.value.trim()]);
    if (!(await edit([{ path, name: target.value }])).project) choose(dotted(path));
  };
  const title = h("input.name", { value: name, "aria-label": "Name", onchange: rename });
  return framed(dotted(path), [title, form && h("span.badge", {}, formName(form)), removal(path)], form?.description, form && modelForm(form, keys, path));
}

function sectionForm(name) {
  const node = state.schema.properties[name], form = formsOf(node)[0], value = state.project.data[name];
  const optional = Boolean(node.anyOf), absent = optional && value == null;
  const body = absent ? button(`Add ${name}`, () => edit([{ path: [name], value: {} }]), "primary") : modelForm(form, value, [name]);
  return framed(name, [h("h3", {}, words(name)), optional && !absent && removal([name])], node.description, body);
}

const removal = (path) => button("Remove", () => edit([{ path, value: null }]), "danger", { "aria-label": `Remove ${path.at(-1)}` });

const framed = (key, head, about, body) =>
  h("div", { "data-key": key }, h("div.card-head", {}, head), about && h("p.note", {}, about.replaceAll("`", "")), h("p.fault"), body);

function drawForm() {
  const part = parts(state.project.data).find((own) => dotted(own.path) === chosen);
  const general = (name) => ![...PARTS, ...sections()].includes(name);
  fill(editor, part ? partForm(part) : chosen !== GENERAL ? sectionForm(chosen)
    : framed("", h("h3", {}, "Name and currency"), "", modelForm(state.schema, state.project.data, [], "", general)));
  showFaults(editor);
}

function draw({ form = true } = {}) {
  if (!isShown("plant")) return;
  const keys = [...parts(state.project.data).map((part) => dotted(part.path)), GENERAL, ...sections()];
  if (!keys.includes(chosen)) chosen = keys[0];
  fill(picture, diagram(picture.parentNode.clientWidth - 32, chosen, choose));
  drawMenu();
  if (form) drawForm();
  else showFaults(editor);
}

export function start() {
  addView("plant", "Plant", draw).append(h("div.card", {}, picture), h("div.workshop", {}, menu, editor));
  on("project", () => state.origin !== "form" && draw());
  on("result", () => draw({ form: false }));
}
