// Where a study begins: the user's files, a scenario in the folder, or an example.
import { ask, button, byId, fill, h } from "./dom.js";
import { get, post } from "./server.js";
import { emit, state } from "./store.js";
import { words } from "./words.js";

async function open(what, view = "operation") {
  const warning = h("p", {}, `${state.project?.file} has changes that are not saved.`);
  if (state.project && !state.project.saved && state.project.can_undo && !(await ask("Leave this scenario?", warning, [["drop", "Drop my changes", "danger"]]))) return;
  const answer = await post("open", what);
  if (answer.faults) return emit("trouble", answer.faults);
  sessionStorage.clear();
  history.replaceState(null, "", `#${view}`);
  location.reload();
}

function toggle(starting) {
  byId("start").hidden = !starting;
  for (const id of ["bench", "title", "actions"]) byId(id).hidden = starting;
}

export async function showStart() {
  const { folder, files = {}, examples = {} } = await get("starts");
  const card = (title, note, onclick, kind = "tile") => button([h("strong", {}, title), h("span", {}, note)], onclick, kind);
  const group = (title, cards) => cards.length > 0 && [h("h2", {}, title), h("div.tiles", {}, cards)];
  fill(byId("start"),
    state.project && button("← Back to the scenario", () => toggle(false), "link"),
    h("h1", {}, "How large, how run, at what cost?"),
    h("p.lead", {}, "Size heat pumps and heat stores against hourly prices. Move a slider, and the whole year is optimised again."),
    card("Start with my own files", "Bring a meter file and a price file. A heat pump, a boiler and a store are ready to size, with illustrative costs for you to replace.", () => open({ example: "demo" }, "data"), "tile.first"),
    group("In this folder", Object.entries(files).map(([file, name]) => card(file, name, () => open({ file })))),
    group("Examples", Object.entries(examples).map(([example, about]) => card(words(example), about, () => open({ example })))),
    h("p.note", {}, `Your work stays on this computer, in ${folder}.`));
  toggle(true);
  byId("start").querySelector("button").focus();
}
