// The views, of which one is shown. Its name is in the address, so a reload comes back to it.
import { byId, h } from "./dom.js";
import { onRender, want } from "./store.js";

const views = new Map();
let shown = "";

onRender(() => views.get(shown)?.draw());
byId("skip").onclick = () => views.get(shown).tab.focus();

/** `draw` is called while the view is shown. One that is `ofRun` has blocks of its own in a run's answer. Gives its element. */
export function addView(name, title, draw, { ofRun = false } = {}) {
  const tab = h("button", { role: "tab", id: `tab-${name}`, "aria-controls": `view-${name}`, onclick: () => show(name), onkeydown: step }, title);
  const panel = h("section.view", { role: "tabpanel", id: `view-${name}`, "aria-labelledby": tab.id, hidden: true });
  byId("tabs").append(tab);
  byId("views").append(panel);
  views.set(name, { tab, panel, draw, ofRun });
  return panel;
}

export function show(wanted) {
  shown = views.has(wanted) ? wanted : "operation";
  history.replaceState(null, "", `#${shown}`);
  for (const [name, { tab, panel }] of views) {
    panel.hidden = name !== shown;
    tab.tabIndex = panel.hidden ? -1 : 0;
    tab.setAttribute("aria-selected", !panel.hidden);
  }
  const { panel, ofRun } = views.get(shown);
  panel.querySelectorAll(".js-plotly-plot").forEach((plot) => plot.offsetWidth && plot.offsetWidth !== plot._fullLayout?.width && Plotly.Plots.resize(plot));
  return want({ view: ofRun ? shown : "" });
}

function step({ key }) {
  const names = [...views.keys()], at = names.indexOf(shown);
  const next = { ArrowRight: (at + 1) % names.length, ArrowLeft: at - 1, Home: 0, End: -1 }[key];
  if (next === undefined) return;
  show(names.at(next));
  views.get(shown).tab.focus();
}
