// The plant's diagram, and the form of whichever part or section is chosen.
import { add } from "./adding.js";
import { notice } from "./blocks.js";
import { demandPreview } from "./demand.js";
import { diagram } from "./diagram.js";
import { button, byId, fill, focusOn, h, swatch } from "./dom.js";
import { idOf, refusal, setShown, shownData } from "./entries.js";
import { faultPlace, kindChoice, modelForm, nameEntry, unfold, withFaults } from "./forms.js";
import { inWords } from "./messages.js";
import { formOf, formsOf, itemsOf, kindsOf, pathOf } from "./schema.js";
import { colour, state } from "./store.js";
import { addView, show } from "./tabs.js";
import { dotted, holds, isMap, parts } from "./values.js";
import { words } from "./words.js";

const GENERAL = "general", SHARED = [GENERAL, "yearly_limits"]; // with the reference, or none of its business
const OWN_ECONOMICS = ["items", "investment_factor"];
const sides = h("div.sides"), picture = h("div.picture"), menu = h("nav.menu", { "aria-label": "Parts of the scenario" });
const editor = h("div.card.editor"), preview = demandPreview();
let chosen = "", place = 0; // the key of the form in view, and its place in the menu

const topKeys = () => Object.keys(state.schema.properties);
const lists = () => ["units", "stores", ...topKeys().filter((name) => !["units", "stores"].includes(name) && isMap(itemsOf(state.schema.properties[name])))];
const sections = () => topKeys().filter((name) => formsOf(state.schema.properties[name])[0].properties);
const shownSections = () => [GENERAL, ...sections()].filter((name) => !state.onReference || !SHARED.includes(name));
const menuKeys = () => [...parts(shownData(), lists()).map((part) => dotted(part.path)), ...shownSections()];

/** Another form is drawn at once, even while a change is on its way, or the next entry would go into the last form. */
async function choose(key, onReference = state.onReference) {
  if (key !== chosen || onReference !== state.onReference) ([chosen, state.onReference] = [key, onReference]), await draw();
}

async function scrollTo(key) {
  await choose(key);
  editor.querySelector(".card-head").scrollIntoView({ block: "nearest" });
}

/** Show the field of a dotted key, of the project or of its reference. */
export async function reveal(key, onReference = false) {
  state.onReference = onReference && Boolean(state.project.reference);
  chosen = menuKeys().findLast((own) => holds(own, key)) ?? (key && !lists().includes(key) ? GENERAL : "");
  unfold(pathOf(key, shownData()));
  show("plant");
  draw();
  const field = [...editor.querySelectorAll("[data-key]")].findLast((own) => holds(own.dataset.key, key)) ?? editor;
  const own = lists().includes(key) ? byId(`add-${key}`) : byId(idOf([key])) ?? field.querySelector(".fields input, .fields select, .control input");
  focusOn(own ?? field.querySelector("input, select, button"));
}

function drawMenu() {
  const item = (key, ...label) => {
    const wrong = !state.onReference && state.faults.some((fault) => holds(key, fault.key)) && h("span.mark", { role: "img", "aria-label": "has an error" }, "!");
    return button([label, wrong], ({ detail: clicks }) => (clicks ? scrollTo(key) : reveal(key, state.onReference)), "", { id: `menu-${key}`, "aria-current": String(key === chosen) });
  };
  const built = parts(shownData()).map((part) => dotted(part.path));
  const entry = ({ path, name }) => item(dotted(path), built.includes(dotted(path)) && swatch(colour(built.indexOf(dotted(path)))), h("span", {}, name));
  const adder = (section) => button(`+ Add a ${section.slice(0, -1)}`, async () => {
    const path = await add(section);
    if (path) reveal(dotted(path), state.onReference);
  }, "add", { id: `add-${section}` });
  const used = lists().filter((section, index) => index < 2 || parts(shownData(), [section]).length);
  fill(menu,
    used.map((section) => [h("h2", {}, words(section)), parts(shownData(), [section]).map(entry), adder(section)]),
    lists().filter((section) => !used.includes(section)).map(adder),
    h("h2", {}, "Scenario"), shownSections().map((name) => item(name, name === GENERAL ? "Name and currency" : words(name))));
}

function partForm({ section, keys, path }) {
  const kinds = kindsOf(section), form = formOf(kinds, keys);
  const head = [nameEntry(path, { class: "name", "aria-label": "Name" }), kinds.length > 1 && kindChoice(kinds, form, path, "Type"), removal(path)];
  return framed(path, head, form?.description, form && modelForm(form, keys, path));
}

function sectionForm(name) {
  const node = state.schema.properties[name], form = formsOf(node)[0], value = shownData()[name];
  const optional = Boolean(node.anyOf) && !(state.onReference && name === "economics"), absent = optional && value == null;
  const only = (key) => !state.onReference || name !== "economics" || OWN_ECONOMICS.includes(key);
  const body = absent ? button(`Add ${words(name).toLowerCase()}`, () => setShown([name], {}), "primary") : modelForm(form, value, [name], "", only);
  return framed([name], [h("h3", {}, words(name)), optional && !absent && removal([name])], node.description, body);
}

const removal = (path) => button("Remove", () => setShown(path, null), "danger", { "aria-label": `Remove ${path[1] ?? words(path[0]).toLowerCase()}` });

const framed = (path, head, about, body) =>
  h("div", { id: idOf(path, "form"), "data-key": dotted(path) }, h("div.card-head", {}, state.onReference && h("span.badge", {}, "In the reference"), head), refusal(idOf(path, "name")), about && h("p.note", {}, inWords(about)), faultPlace(path), body);

function form() {
  const part = parts(shownData(), lists()).find((own) => dotted(own.path) === chosen);
  const general = (name) => ![...lists(), ...sections()].includes(name);
  return part ? partForm(part) : chosen !== GENERAL ? sectionForm(chosen)
    : framed([], h("h3", {}, "Name and currency"), "", modelForm(state.schema, shownData(), [], "", general));
}

function drawSides() {
  const side = (label, own) => button(label, () => choose(chosen, own), "", { "aria-pressed": String(state.onReference === own) });
  const about = "This is the plant that the project is compared with. What you change here differs from the project. All else is shared, and follows the sliders.";
  fill(sides, state.project.reference && h("div.switch", { role: "group", "aria-label": "Plant shown" }, side("Project", false), side("Reference", true)),
    state.onReference && notice("info", h("p", {}, about)));
}

function draw() {
  const keys = menuKeys();
  if (!keys.includes(chosen)) chosen = keys[chosen ? Math.min(place, keys.length - 1) : 0]; // what was renamed keeps its place
  place = keys.indexOf(chosen);
  drawSides();
  fill(picture, diagram(picture.clientWidth, chosen, (key) => reveal(key, state.onReference)));
  drawMenu();
  fill(editor, withFaults(form()));
  return preview.draw(["demand", "security"].includes(chosen) && !state.onReference, reveal);
}

export function start() {
  addView("plant", "Plant", draw).append(h("div.card", {}, sides, picture), h("div.workshop", {}, menu, h("div.sheets", {}, editor, preview)));
}
