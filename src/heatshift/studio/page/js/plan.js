// Tomorrow's plan and bids, from the plant's present state.
import { notice } from "./blocks.js";
import { button, fill, h, labelled, tick } from "./dom.js";
import { outcome } from "./outcome.js";
import { describe, pathOf } from "./schema.js";
import { render, state, trouble } from "./store.js";
import { addView } from "./tabs.js";
import { say } from "./tray.js";
import { differences, entries, isMap, parts } from "./values.js";
import { listed } from "./words.js";

const downloads = ({ data }) => [
  ["bids", "Bids (CSV)", "bids.csv"], entries(data.reserves).length > 0 && ["offers", "Reserve offers (CSV)", "offers.csv"],
  ["schedule", "Schedule (CSV)", "plan.csv"], ["plan", "Page to print", "plan.html"], ["state", "Next state", "next_state.json"],
].filter(Boolean);
const SWITCHED = ["min_load", "start_cost", "min_up_hours", "min_down_hours", "ramp_per_hour"];
const SECTIONS = ["stores", "units", "peaks", "reserves"];

// As in a state file. It is kept for a reload.
let now = JSON.parse(sessionStorage.getItem("plan")) ?? {};
const form = h("form.card.study"), picker = h("input", { type: "file", accept: ".json", hidden: true });

function keep(values) {
  sessionStorage.setItem("plan", JSON.stringify((now = { ...now, ...values })));
  return render();
}

const set = (section, name, value) => keep({ [section]: { ...now[section], [name]: value } });
const begin = ({ time, stores, units, peaks, reserves }) => keep({ time, stores, units, peaks, reserves });
const isSource = (name) => parts(state.project.data, ["units"]).some(({ keys }) => keys.source === name);
const isKnown = (section, name) =>
  section === "peaks" || Boolean(state.project.data[section]?.[name]) || (section === "stores" && isSource(name.replace(/ \((warm|room)\)$/, "")));
const first = () => now.time ?? state.result?.summary.period.start ?? "";
const switched = () => parts(state.project.data, ["units"]).filter(({ keys }) => SWITCHED.some((key) => keys[key]));

/** Of the plant as the scenario now has it; null if nothing is said. */
function stated() {
  const known = (section) => entries(now[section]).filter(([name, own]) => own && own.length !== 0 && isKnown(section, name));
  return SECTIONS.some((section) => known(section).length) ? Object.fromEntries(SECTIONS.map((section) => [section, Object.fromEntries(known(section))])) : null;
}

/** A time as a clock at the site shows it. A state file may give it with any offset. */
function onSiteClock(time = "") {
  const timeZone = state.result?.values.site?.timezone, instant = /(Z|:\d\d[+-]\d\d:?\d\d)$/.test(time) && Date.parse(time);
  return (instant && timeZone ? new Date(instant).toLocaleString("sv-SE", { timeZone }) : String(time)).replace(" ", "T").slice(0, 16);
}

const asked = () => ({ start: first(), state: stated(), guided: Boolean(now.guided) });

const moment = (label, time, take) => labelled(label, h("input", { type: "datetime-local", required: true, value: onSiteClock(time), onchange: ({ target }) => take(target.value) }));

const amount = (label, value, take, attributes) =>
  labelled(label, h("input", { type: "number", step: "any", min: 0, value, onchange: ({ target }) => take(target.value === "" ? null : target.valueAsNumber), ...attributes }));

/** A tank that a heat pump cools has two levels, or the water that the last plan left. */
function store({ name }) {
  function level(part, label) {
    const water = now.stores?.[name]?.water && now.stores[name];
    const own = water || now.stores?.[part], placeholder = own?.water ? "As the last plan left it" : "As the scenario starts";
    const take = (level_mwh) => keep({ stores: { ...now.stores, ...(water && { [name]: null }), [`${name} (room)`]: null, [part]: level_mwh === null ? null : { level_mwh } } });
    return amount(`${label} (MWh)`, own?.level_mwh && Number(Number(own.level_mwh).toPrecision(6)), take, { placeholder, required: !own && Boolean(stated()) });
  }
  return isSource(name) ? [level(name, `${name} holds above the return temperature`), level(`${name} (warm)`, `${name} (warm) holds below it, for the heat pump`)] : level(name, `${name} holds`);
}

function unit({ name, keys }) {
  const modules = Array.from({ length: keys.count ?? 1 }, (_, index) => [now.units?.[name]].flat()[index] ?? { running: false });
  return modules.map(({ running, for_hours }, index) => {
    const title = modules.length > 1 ? `${name} ${index + 1}` : name, change = (own) => set("units", name, modules.with(index, own));
    const hours = (hours) => change({ ...modules[index], for_hours: hours ?? undefined });
    return h("div.module", {}, tick(`${title} is running`, running, (on) => change({ running: on })),
      amount(`${title} has been ${running ? "on" : "off"} for (hours)`, for_hours < 1e6 ? for_hours : null, hours, { placeholder: "Long enough to switch" }));
  });
}

const peak = ([key, own]) =>
  amount(`${describe(pathOf(key)).name}, paid so far (MW)`, own?.paid_mw, (paid_mw) => set("peaks", key, paid_mw === null ? null : { ...own, paid_mw }), { placeholder: "Nothing" });

/** What is already sold of a reserve. */
function sales({ name }) {
  const all = [now.reserves?.[name] ?? []].flat();
  const row = (sale, index) => {
    const title = `${name}, sale ${index + 1}`, change = (key) => (value) => set("reserves", name, all.with(index, { ...sale, [key]: value }));
    return h("div.usage", {}, moment(`${title}: from`, sale.start, change("start")), moment(`${title}: until`, sale.end, change("end")), amount(`${title}: held (MW)`, sale.mw, change("mw"), { required: true }),
      button("Remove", () => set("reserves", name, all.toSpliced(index, 1)), "quiet", { "aria-label": `Remove ${title}` }));
  };
  return [all.map(row), h("div.row", {}, button(`+ Add what is sold of ${name}`, () => set("reserves", name, [...all, { start: all.at(-1)?.end ?? first() }]), "quiet"))];
}

/** A file is taken whole or not at all. */
async function read(file) {
  const given = await file.text().then(JSON.parse).catch(() => null), remedy = "Choose the next_state.json of an earlier plan of this plant.";
  const isPart = (own) => [own].flat().every(isMap), isSection = (own) => isMap(own) && Object.values(own).every(isPart);
  const fits = ([key, own]) => (SECTIONS.includes(key) ? isSection(own) : key === "time" ? own === null || Date.parse(own) : ["format", "$schema"].includes(key));
  if (!isMap(given) || !SECTIONS.some((section) => given[section]) || !entries(given).every(fits)) return trouble([{ cause: `${file.name} is not a state file.`, remedy }]);
  const strange = SECTIONS.flatMap((section) => Object.keys(given[section] ?? {}).filter((name) => !isKnown(section, name)));
  if (strange.length) return trouble([{ cause: `${file.name} names ${listed(strange)}, which this scenario does not have.`, remedy }]);
  say(`Loaded ${file.name}.`);
  return begin({ ...given, time: given.time ?? now.time });
}

export function start() {
  const result = outcome("plan", downloads);
  function draw() {
    const isDated = result.last() && !state.task && differences(result.last().asked, asked()).length > 0;
    const next = result.last()?.next_state, peaks = Object.keys({ ...next?.peaks, ...now.peaks }).map((key) => [key, now.peaks?.[key]]);
    fill(form, h("h3", {}, "How should the plant run tomorrow, and what should it bid?"),
      h("p.note", {}, "The scenario's prices, load and weather are taken as forecasts. Bring in new ones under Data."),
      h("div.fields", {}, moment("Start, in site time", first(), (time) => keep({ time })), parts(state.project.data, ["stores"]).map(store), peaks.map(peak)), h("div.fields", {}, switched().map(unit)),
      parts(state.project.data, ["reserves"]).map(sales),
      parts(state.project.data, ["stores"]).length > 0 && tick("Value seasonal stores by the scenario's run of a year", now.guided, (guided) => keep({ guided })),
      h("div.row", {}, result.starter("Make the plan"), next && button("Plan the day after", async () => (await begin(next), form.requestSubmit())), button("Load a state file…", () => picker.click())),
      isDated && notice("warning", h("p", {}, "The plan below was made from other entries than these. Make it again before you use it.")));
    return result.draw();
  }
  form.onsubmit = (event) => (event.preventDefault(), result.run(asked(), "plan"));
  picker.addEventListener("change", () => (read(picker.files[0]), (picker.value = "")));
  addView("plan", "Tomorrow", draw).append(form, result.element, picker);
}
