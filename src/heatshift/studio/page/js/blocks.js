// A report's charts, tables and paragraphs on the page.
import { fill, h, lasting, swatch } from "./dom.js";
import { inWords } from "./messages.js";
import { at } from "./values.js";

/** A card that keeps its plot, and so its zoom, while it is given one chart after another. */
export function chartCard(...extra) {
  const title = h("h3"), plot = h("div.plot"), note = h("p.note");
  const card = lasting(h("figure.card", {}, h("div.card-head", {}, title, extra), plot, note));
  let drawn = null;
  const draw = (chart) => {
    if (chart === drawn) return null;
    [drawn, title.textContent, note.textContent] = [chart, chart.title, chart.note];
    return heatshiftCharts.draw(plot, chart.figure);
  };
  return Object.assign(card, { draw });
}

export function table({ header, rows, title, note, total, words, colours, half }) {
  const row = ([name, ...cells]) =>
    h("tr", {}, h("th", { scope: "row" }, swatch(typeof name === "string" && at(colours, [name])), name), cells.map((cell) => h("td", {}, cell)));
  const head = h("thead", {}, h("tr", {}, header.map((name) => h("th", { scope: "col" }, name))));
  const kind = [total && "total", words && "words"].filter(Boolean).join(" ");
  return h(half ? "section.card.half" : "section.card", {}, title && h("h3", {}, title),
    h("div.table", {}, h("table", { class: kind }, head, h("tbody", {}, rows.map(row)))), note && h("p.note", {}, note));
}

export const purge = (element) => element.querySelectorAll(".js-plotly-plot").forEach(Plotly.purge);

/** An element that is given one list of blocks after another. `drawn` is told of each chart and its plot. */
export function blockList(drawn = () => {}) {
  const element = h("div.blocks");
  let shown = null, cards = new Map();
  async function draw(blocks) {
    if (blocks === shown || (!blocks.length && !shown?.length)) return;
    const spare = cards, charts = blocks.filter((block) => block.figure), name = (chart) => `${charts.indexOf(chart)} ${chart.half}`;
    [shown, cards] = [blocks, new Map(charts.map((chart) => [name(chart), spare.get(name(chart)) ?? chartCard()]))];
    spare.forEach((card, key) => cards.has(key) || purge(card));
    charts.forEach((chart) => cards.get(name(chart)).classList.toggle("half", Boolean(chart.half)));
    fill(element, blocks.map((block) =>
      block.figure ? cards.get(name(block)) : block.rows ? table(block) : block.heading ? h("h2", {}, block.heading) : h("p.note", {}, block.text)));
    for (const chart of charts) if (shown === blocks) drawn(chart, await cards.get(name(chart)).draw(chart));
  }
  return Object.assign(element, { draw });
}

export const notice = (kind, ...content) => h(`div.notice.${kind}`, {}, content);

/** `links` gives what leads to the remedy of a fault or warning. */
export const faultList = (faults, links = () => null) =>
  faults.length > 0 && notice("error", faults.map((fault) => h("p", {}, h("strong", {}, inWords(fault.cause)), " ", inWords(fault.remedy), links(fault))));

const unfolded = new Map();

/** The serious warnings are always in sight. The others fold up, and stay as the user left them under this `name`. */
export function warningList(caveats, name, links = () => null) {
  const serious = caveats.filter(({ severity }) => severity === "serious"), rest = caveats.filter((caveat) => !serious.includes(caveat));
  const count = `${rest.length} ${serious.length ? "more " : ""}warning${rest.length > 1 ? "s" : ""}`;
  const fold = { open: unfolded.get(name), ontoggle: ({ target }) => unfolded.set(name, target.open) };
  return [
    serious.length > 0 && notice("warning.serious", serious.map((caveat) => h("p", {}, inWords(caveat.sentence), links(caveat)))),
    rest.length > 0 && h("details.notice.warning", fold, h("summary", {}, h("strong", {}, count), h("span", {}, inWords(rest[0].sentence))),
      h("ul", {}, rest.map((caveat) => h("li", {}, inWords(caveat.sentence), links(caveat))))),
  ];
}
