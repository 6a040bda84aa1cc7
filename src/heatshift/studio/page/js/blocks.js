// A report's charts, tables and paragraphs on the page.
import { h, swatch } from "./dom.js";
import { at } from "./values.js";

/** A card that keeps its plot, and so its zoom, while it is given one chart after another. */
export function chartCard(...extra) {
  const title = h("h3"), plot = h("div.plot"), note = h("p.note");
  const card = h("figure.card", {}, h("div.card-head", {}, title, extra), plot, note);
  const draw = (chart) => {
    [title.textContent, note.textContent] = [chart.title, chart.note];
    return heatshiftCharts.draw(plot, chart.figure);
  };
  return Object.assign(card, { draw });
}

export function table({ header, rows, title, note, total, words, colours }) {
  const row = ([name, ...cells]) =>
    h("tr", {}, h("th", { scope: "row" }, swatch(typeof name === "string" && at(colours, [name])), name), cells.map((cell) => h("td", {}, cell)));
  const head = h("thead", {}, h("tr", {}, header.map((name) => h("th", { scope: "col" }, name))));
  const kind = [total && "total", words && "words"].filter(Boolean).join(" ");
  return h("section.card", {}, title && h("h3", {}, title),
    h("div.table", {}, h("table", { class: kind }, head, h("tbody", {}, rows.map(row)))), note && h("p.note", {}, note));
}

/** Add blocks to an element that is on the page. `drawn` is told of each chart and its plot. */
export async function addBlocks(element, blocks, drawn = () => {}) {
  const cards = blocks.map((block) => (block.figure ? chartCard() : block.rows ? table(block) : h("p.note", {}, block.text)));
  cards.forEach((card, index) => card.classList.toggle("half", Boolean(blocks[index].half)));
  element.append(...cards);
  for (const [index, block] of blocks.entries()) if (block.figure) drawn(block, await cards[index].draw(block));
}

/** Empty an element, and free its plots. */
export function clear(element) {
  element.querySelectorAll(".js-plotly-plot").forEach(Plotly.purge);
  element.replaceChildren();
}

export const notice = (kind, ...content) => h(`div.notice.${kind}`, {}, content);

export const faultList = (faults) =>
  faults.length > 0 && notice("error", faults.map((fault) => h("p", {}, h("strong", {}, fault.cause), " ", fault.remedy)));

export function warningList(warnings, open = warnings.length < 3) {
  const count = `${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
  const list = h("ul", {}, warnings.map((text) => h("li", {}, text)));
  return warnings.length > 0 && h("details.notice.warning", { open }, h("summary", {}, h("strong", {}, count), h("span", {}, warnings[0])), list);
}
