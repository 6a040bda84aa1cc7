// What flows where in a plant: its boxes by column, and an arrow for each flow in the direction in which it runs.
import { formName, formOf, kindsOf } from "./schema.js";
import { colour } from "./store.js";
import { at, dotted, entries, parts } from "./values.js";
import { short } from "./words.js";

const GREY = "#8793a0", POWER = "#b98300", HEAT = "#b2182b", COLD = "#2166ac", READY = "#6a51a3";
const MAKES_POWER = ["pv", "wind", "generator", "chp"];

const amount = (value, unit) => (typeof value === "number" ? `${short(value)} ${unit}` : "");
const box = (key, name, tint, ...notes) => ({ key, name, tint, notes: notes.filter(Boolean) });

function sizeOf(keys, figures) {
  const stated = amount(keys.area_m2, "m²") || amount(keys.volume_m3, "m³") || amount(keys.capacity_mwh, "MWh") || amount(keys.capacity_mw, "MW");
  return stated ? `${keys.count > 1 || keys.count === 0 ? `${keys.count} × ` : ""}${stated}` : amount(figures.capacity_mw, "MW") || amount(figures.capacity_mwh, "MWh");
}

/** `result` gives the energies, and may be missing. An arrow is {from, to, mwh, tint, what}. */
export function flowsOf(data, result) {
  const summary = result?.summary, energy = (column) => at(result?.energies, [column]);
  const year = summary && (summary.period.year ?? summary.economics?.start_year);
  const columns = [[], [], [], []], arrows = [], known = new Map();
  const arrow = (from, to, mwh, tint, what) => from && to && arrows.push({ from, to, mwh, tint, what });
  const placed = (column, own) => known.get(own.key) ?? (known.set(own.key, own), columns[column].push(own), own);

  const circuits = new Map([["main", data], ...entries(data.circuits)].map(([name, keys]) => {
    const main = name === "main", home = main ? "" : `circuits.${name}.`, network = keys?.network ?? {};
    const figures = at(summary, ["circuits", name]) ?? (main && summary?.heat) ?? {};
    const cools = keys?.demand?.cooling_mw != null || network.supply_c < network.return_c, tint = cools ? COLD : HEAT;
    const own = placed(2, box(main ? "network" : `circuits.${name}`, data.circuits ? name : "Network", tint, amount(figures.peak_mw || null, "MW at the peak")));
    if (main || keys?.demand) {
      const users = placed(3, box(`${home}demand`, `${cools ? "Cooling" : "Heat"} demand`, tint, amount(figures.demand_mwh, "MWh"), !main && `on ${name}`));
      arrow(own, users, figures.delivered_mwh, tint, cools ? "Cooling" : "Heat");
    }
    return [name, own];
  }));

  const metered = parts(data, ["units"]).filter(({ keys }) => keys.grid);
  function meter({ name, keys }) {
    const own = keys?.grid, total = (way) => energy(`grid.${way}_mw`) - metered.reduce((sum, unit) => sum + (energy(`${unit.name}.${way}_mw`) ?? 0), 0);
    const [bought, sold] = ["import", "export"].map((way) => (own ? energy(`${name}.${way}_mw`) : total(way))).map((mwh) => (mwh > 1e-6 ? mwh : null));
    const made = placed(0, box(own ? `units.${name}.grid` : "grid", own ? `Meter of ${name}` : "Site meter", POWER, amount(bought, "MWh bought"), amount(sold, "MWh sold")));
    return Object.assign(made, { bought, sold });
  }

  function fuel({ name, keys }, mwh) {
    const own = placed(0, keys.fuel ? box(`fuels.${keys.fuel}`, String(keys.fuel), GREY) : box(`units.${name}.fuel_price_per_mwh`, `Fuel of ${name}`, GREY));
    own.burnt = (own.burnt ?? 0) + (mwh ?? NaN);
    return Object.assign(own, { notes: Number.isNaN(own.burnt) ? [] : [amount(own.burnt, "MWh")] });
  }

  const built = parts(data).map((part, index) => {
    const { section, name, keys, path } = part, figures = at(summary, path) ?? {}, form = formOf(kindsOf(section), keys);
    const type = section === "links" ? "Link" : form?.properties.volume_m3 ? (keys.shape === "pit" ? "Pit" : "Tank") : form ? formName(form).replace("Ideal", "Store") : "";
    const years = [keys.from_year && `from ${keys.from_year}`, keys.until_year && `until ${keys.until_year}`].filter(Boolean).join(" ");
    const column = section === "links" ? 2 : (section === "stores" && keys.type !== "battery") || keys.type === "heat_dump" ? 3 : 1;
    const own = placed(column, box(dotted(path), name, colour(index), [sizeOf(keys, figures), type].filter(Boolean).join(" · "), years));
    return { ...part, figures, takes: form?.properties ?? {}, own: Object.assign(own, { idle: keys.from_year > year || keys.until_year < year }) };
  });

  for (const part of built) {
    const { section, name, keys, figures, takes, own } = part, served = takes.circuit ? [keys.circuit ?? "main"].flat().map(String) : [];
    if (section === "links") {
      const [from, to] = [keys.from, keys.to].map((end) => circuits.get(String(end))), forward = energy(`links.${name}.heat_mw`), back = energy(`links.${name}.back_mw`);
      const arrives = 1 - at(result?.values, [...part.path, "loss_share"]); // as it was read, since it may be typed as "5 %"
      arrow(from, own, forward, own.tint, "Taken"), arrow(own, to, forward && forward * arrives, own.tint, "Delivered");
      if (keys.both_ways) arrow(to, own, back, own.tint, "Taken back"), arrow(own, from, back && back * arrives, own.tint, "Delivered back");
      if (from && to) columns[2].splice(columns[2].indexOf(own), 1), columns[2].splice(Math.max(...[from, to].map((end) => columns[2].indexOf(end))), 0, own);
    } else if (section === "stores") {
      const at = keys.type === "battery" ? meter({}) : circuits.get(served[0]);
      arrow(at, own, figures.charged_mwh, own.tint, "Charged"), arrow(own, at, figures.discharged_mwh, own.tint, "Discharged");
    } else {
      if (takes.fuel) arrow(fuel(part, figures.fuel_mwh), own, figures.fuel_mwh, GREY, "Fuel");
      if (takes.grid) arrow(...(MAKES_POWER.includes(keys.type) ? [own, meter(part)] : [meter(part), own]), figures.electricity_mwh, POWER, "Electricity");
      if (keys.source != null) arrow(circuits.get(String(keys.source)) ?? known.get(`stores.${keys.source}`), own, figures.source_mwh ?? figures.cooling_mwh, COLD, "Source heat");
      for (const circuit of served) {
        const mwh = served.length > 1 ? energy(`${name}.to_${circuit}_mw`) : figures.heat_mwh || (figures.cooling_mwh ?? figures.heat_mwh);
        arrow(...(keys.type === "heat_dump" ? [circuits.get(circuit), own] : [own, circuits.get(circuit)]), mwh, own.tint, keys.type === "chiller" ? "Cooling" : "Heat");
      }
    }
  }
  for (const { name, keys, path } of parts(data, ["reserves"])) {
    const { capacity_revenue, energy_revenue } = at(summary, path) ?? {}, earned = amount(summary?.reserves?.[name] && capacity_revenue + energy_revenue, `${summary?.currency} earned`);
    const market = placed(0, box(dotted(path), name, READY, `Reserve${keys.direction ? `, ${keys.direction}` : ""}`, earned));
    for (const holder of new Set([keys.offers ?? []].flat().flatMap((offer) => offer?.units ?? [])))
      arrow(known.get(`units.${holder}`) ?? known.get(`stores.${holder}`), market, undefined, READY, "Power held ready");
  }
  if (data.demand?.electricity_mw != null) arrow(meter({}), placed(1, box("demand.electricity_mw", "Other electricity", POWER, amount(summary?.electricity.demand_mwh, "MWh"))), summary?.electricity.demand_mwh, POWER, "Electricity");
  return { columns, arrows };
}
