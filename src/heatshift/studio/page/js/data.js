// The scenario's series, and the way in for the user's own files.
import { clear } from "./blocks.js";
import { button, fill, h } from "./dom.js";
import { reveal } from "./plant.js";
import { showFile } from "./reading.js";
import { describe } from "./schema.js";
import { get, put } from "./server.js";
import { emit, on, state } from "./store.js";
import { addView, isShown, show } from "./tabs.js";
import { say } from "./tray.js";
import { at, dotted, isMap } from "./values.js";
import { typed, words } from "./words.js";

const INPUTS = [
  [["demand", "heat_mw"], "A meter's export: power, energy or register readings."],
  [["grid", "price_per_mwh"], "From ENTSO-E, SMARD, Energinet, Elexon and others."],
  [["weather"], "EPW, PVGIS, DWD, Open-Meteo or Renewables.ninja."],
];
const inputs = h("div.inputs"), known = h("div.row"), shown = h("div");
const picker = h("input", { type: "file", hidden: true, multiple: true });
let meantFor = null, waiting = [];

function source(value) {
  if (value == null) return "Not given";
  if (Array.isArray(value)) return `The sum of ${value.length} parts`;
  if (!isMap(value)) return `Constant: ${value}`;
  if (value.file) return typed(value.file);
  return value.model ? `Model: ${words(value.model).toLowerCase()}` : value.reference_year ? `Reference year: ${words(value.reference_year)}` : "Given key by key";
}

function pick(path) {
  meantFor = path;
  picker.click();
}

function open(file, path) {
  show("data");
  return showFile(shown, file, path, () => {
    clear(shown);
    say(`${file} is in use.`);
    if (waiting.length) open(waiting.shift());
    else inputs.querySelector("button").focus();
  });
}

/** Copy files into the project folder, and show the first; each of the others follows when one has been used. */
async function take(files, path) {
  const names = [];
  for (const file of files) {
    const tooLarge = file.size > state.most_bytes && [{ cause: `${file.name} is larger than ${state.most_bytes / 1e6} MB.`, remedy: "Keep only the columns and years that you need." }];
    const answer = tooLarge ? { faults: tooLarge } : await put(`files?name=${encodeURIComponent(file.name)}`, file);
    if (answer.faults) emit("trouble", answer.faults);
    else names.push(answer.file);
  }
  waiting = names.slice(1);
  if (names.length) open(names[0], names.length > 1 ? null : path);
}

function input([path, hint]) {
  const value = at(state.project.data, path), { name } = describe(path), own = typeof value?.file === "string" && !value.model;
  const drop = (event) => (event.preventDefault(), event.stopPropagation(), dropped(event, path));
  return h(own ? "section.card.input.own" : "section.card.input", { ondrop: drop },
    h("h3", {}, name), h("p.source", {}, source(value)), h("p.note", {}, hint),
    h("div.row", {},
      button("Choose a file…", () => pick(path), own ? "" : "primary", { "aria-label": `Choose a file for ${name}` }),
      own ? button("Look", () => open(value.file, path), "quiet", { "aria-label": `Look at ${name}` }) : null,
      button("Edit", () => reveal(dotted(path)), "quiet", { "aria-label": `Edit ${name}` })));
}

function dropped({ dataTransfer }, path) {
  document.body.classList.remove("dropping");
  if (state.project) take([...dataTransfer.files], path);
}

async function draw() {
  fill(inputs, INPUTS.map(input));
  const { files = [] } = await get("files");
  fill(known, files.length > 0 && h("span.note", {}, "In the project folder:"), files.map((file) => button(file, () => open(file), "chip")));
}

export function start() {
  const hint = h("div.drop", {}, h("p", {}, h("strong", {}, "Drop price, load or weather files anywhere on this page,"), " as they were downloaded. ", button("Browse…", () => pick(null), "link")), known);
  const step = (view, text) => button(text, () => show(view), "link");
  const next = h("p.note.next", {}, "Then ", step("plant", "check the plant and its costs"), ", ", step("size", "find the best sizes"), " and download the report.");
  addView("data", "Data", draw).append(inputs, shown, hint, next, picker);
  picker.addEventListener("change", () => (take([...picker.files], meantFor), (picker.value = "")));
  document.addEventListener("choosefile", ({ detail }) => pick(detail));
  document.addEventListener("dragover", (event) => (event.preventDefault(), document.body.classList.add("dropping")));
  document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => (event.preventDefault(), dropped(event, null)));
  on("project", () => isShown("data") && fill(inputs, INPUTS.map(input)));
}
