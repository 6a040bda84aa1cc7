// Where a study begins: the user's files, a scenario in the folder, or an example.
import { ask, button, byId, fill, h } from "./dom.js";
import { get, post, speakOf } from "./server.js";
import { state, trouble } from "./store.js";
import { onDrop, upload, waitingFiles } from "./uploads.js";
import { words } from "./words.js";

const OWN_FILES = { example: "demo" };

/** Show another scenario in this tab, and bring these `files` into its folder. */
export async function open(what, view = "operation", files = []) {
  const answer = await post("open", what);
  if (answer.faults) return trouble(answer.faults);
  for (const key of Object.keys(sessionStorage)) if (key !== "tab") sessionStorage.removeItem(key);
  speakOf(answer.project.id);
  waitingFiles.set(await upload(files));
  history.replaceState(null, "", `#${view}`);
  location.reload();
}

async function leaveFor(...opened) {
  const { file, saved, can_undo, can_redo } = state.project ?? {}, warning = h("p", {}, `${file} has changes that are not saved.`);
  if (saved || !(can_undo || can_redo) || (await ask("Leave this scenario?", warning, [["drop", "Drop my changes", "danger"]]))) open(...opened);
}

onDrop((files) => !byId("start").hidden && leaveFor(OWN_FILES, "data", files));

function toggle(starting) {
  byId("start").hidden = !starting;
  for (const id of ["bench", "skip", "title", "actions"]) byId(id).hidden = starting;
}

export async function showStart() {
  const { folder, files = {}, examples = {} } = await get("starts");
  const card = (title, note, onclick, kind = "tile") => button([h("strong", {}, title), h("span", {}, note)], onclick, kind);
  const group = (title, cards) => cards.length > 0 && [h("h2", {}, title), h("div.tiles", {}, cards)];
  fill(byId("start"),
    state.project && button("← Back to the scenario", () => toggle(false), "link"),
    h("h1", {}, "How large, how run, at what cost?"),
    h("p.lead", {}, "Size heat pumps and heat stores against hourly prices. Move a slider, and the whole year is optimised again."),
    card("Start with my own files", "Bring a meter file and a price file, or drop them here. A heat pump, a boiler and a store are ready to size, with illustrative costs for you to replace.", () => leaveFor(OWN_FILES, "data"), "tile.first"),
    group("In this folder", Object.entries(files).map(([file, name]) => card(file, name, () => leaveFor({ file })))),
    group("Examples", Object.entries(examples).map(([example, about]) => card(words(example), about, () => leaveFor({ example })))),
    h("p.note", {}, `Your work stays on this computer, in ${folder}.`));
  toggle(true);
  byId("start").querySelector("button").focus();
}
