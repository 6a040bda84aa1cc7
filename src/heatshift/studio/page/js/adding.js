// A new unit, store, circuit, link or fuel. Units and stores are offered from the catalogue, with their costs.
import { presetIn, presetText } from "./catalogue.js";
import { ask, h, labelled, select, tick } from "./dom.js";
import { editShown, shownData } from "./entries.js";
import { faultText, inWords } from "./messages.js";
import { blank, formName, kindsOf } from "./schema.js";
import { currency, firstYear, state } from "./store.js";
import { dotted, entries, parts } from "./values.js";

/** Each as {label, keys, form}, and with its `preset` if it has one. */
function offers(section) {
  const forms = kindsOf(section), machines = state.machines[section] ?? [];
  const own = forms.map((form) => ({ label: machines.length ? `${formName(form)}, with my own costs` : "", keys: blank(form), form }));
  return [...machines, ...own];
}

function freeName(section, { type, shape }) {
  const base = section === "stores" && type !== "battery" ? shape ?? "store" : type ?? section.slice(0, -1);
  const taken = [...parts(shownData()).map(({ name }) => name), ...entries(shownData()[section]).map(([name]) => name)];
  let name = base;
  for (let number = 2; taken.includes(name); number++) name = `${base}_${number}`;
  return name;
}

function priced({ keys, preset }, rate) {
  if (!preset) return keys;
  const { variable_cost_per_mwh: running, electric } = presetIn(preset, firstYear());
  const variable = running && !electric && { variable_cost_per_mwh: Number((running * (rate || 1)).toPrecision(3)) };
  return { ...keys, ...variable, investment: { preset, ...(rate && { exchange_rate: rate }) } };
}

/** Ask what to add, and add it. Gives its path, or nothing. */
export async function add(section) {
  const all = offers(section), shares = state.project.reference && !state.onReference && ["units", "stores"].includes(section);
  let offer = all[0], name = null, rate = "", shared = false, path = null, faults = [];
  const content = () => {
    const preset = offer.preset && presetIn(offer.preset, firstYear()), foreign = preset && preset.currency !== currency().toUpperCase().replace("€", "EUR");
    const worth = preset && h("input", { type: "number", step: "any", min: 1e-9, required: foreign, value: rate, placeholder: foreign ? "Required" : "1", oninput: ({ target }) => (rate = target.value) });
    return [
      all.length > 1 && labelled("Type", select(all.map((own) => [own, own.label]), offer, (own) => (offer = own))),
      h("p.note", {}, preset ? presetText(preset) : inWords(offer.form.description)),
      labelled("Name", h("input", { required: true, value: name ?? freeName(section, offer.keys), oninput: ({ target }) => (name = target.value) })),
      preset && labelled(`What one ${preset.currency} of ${preset.year} is worth in today's ${currency()}`, worth),
      shares && tick("The reference has it too", shared, (on) => (shared = on)),
      faults.map((fault) => h("p.fault", { role: "alert" }, faultText(fault))),
    ];
  };
  async function attempt() {
    path = [section, (name ??= freeName(section, offer.keys)).trim()];
    const changes = [{ path, value: priced(offer, Number(rate)), new: true }];
    if (shares && !shared) changes.push({ path: ["economics", "reference", "changes"], value: { ...state.project.data.economics.reference.changes, [dotted(path)]: null } });
    faults = (await editShown(changes)).faults ?? [];
    return !faults.length;
  }
  return (await ask(`Add a ${section.slice(0, -1)}`, content, [["add", "Add", "primary"]], attempt)) && path;
}
