// The scenario's name and file, and what can be done with it as a whole.
import { ask, button, byId, fill, h, isTyping, labelled } from "./dom.js";
import { describe, pathOf } from "./schema.js";
import { post } from "./server.js";
import { open, showStart } from "./start.js";
import { act, isBusy, onRender, refresh, settled, state, trouble, undo } from "./store.js";
import { say, watch } from "./tray.js";
import { listed } from "./words.js";

const DOWNLOADS = [
  ["report", "Report", "A page to send or print", "report.html"],
  ["workbook", "Workbook", "Figures, cash flow and every step", "results.xlsx"],
  ["zip", "Scenario with its data", "One zip that runs anywhere", "scenario.zip"],
];

/** `slow` work has its progress shown. `made` is the time of the study whose file it is. */
export async function download(kind, name, { slow, made }) {
  await settled();
  if (slow && state.task) return trouble([{ cause: "Other work is still running.", remedy: "Wait for it, or cancel it." }]);
  const request = post(`download/${kind}${made ? `?made=${made}` : ""}`), answer = await (slow ? watch(kind, request) : request);
  if (answer.faults) await refresh(), trouble(answer.faults);
  if (!answer.blob) return;
  const link = h("a", { href: URL.createObjectURL(answer.blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60e3);
}

/** Where it went, and what the file lacks. */
function saidOfSaving({ place }) {
  const refused = [...state.refused.values()].map(({ key, text }) => `“${text}” for ${describe(pathOf(key)).name}`);
  return [`Saved as ${place}.`, refused.length && `It leaves out ${listed(refused)}, which cannot be used.`, state.faults.length && !isBusy() && "It will not run until its errors are mended."].filter(Boolean).join(" ");
}

async function save(name = "", overwrite = false) {
  const focused = document.activeElement;
  focused.blur(); // so that what is being typed is saved too
  focused.focus();
  const answer = await act("save", { name, overwrite });
  if (answer.project) say(saidOfSaving(answer.project));
  if (!answer.conflict) return;
  const theirs = name ? [] : [["reload", "Load it, and drop my changes"]];
  const choice = await ask("Nothing was saved yet", h("p", {}, answer.conflict), [["as", "Save under another name", "primary"], ...theirs, ["overwrite", "Overwrite it", "danger"]]);
  if (choice === "as") saveAs();
  if (choice === "overwrite") save(name, true);
  if (choice === "reload") open({}, location.hash.slice(1));
}

async function saveAs() {
  const name = h("input", { value: state.project.file.replace(/(\.\w+)?$/, "-2$1"), required: true });
  const where = h("p.note", {}, `In ${state.project.place.slice(0, -state.project.file.length)}`);
  if (await ask("Save as", [labelled("File name", name), where], [["save", "Save", "primary"]])) save(name.value);
}

function menu(title, items) {
  const list = h("div.dropdown", { popover: true, id: `menu-${title}` });
  list.append(...items.map(([label, note, work]) => button([h("strong", {}, label), h("small", {}, note)], () => (list.hidePopover(), work()))));
  return [h("button.opens", { type: "button", popovertarget: list.id }, title), list];
}

const redo = () => act("do/redo");
const back = button("Undo", undo, "", { title: "Ctrl+Z", "data-repeats": true });
const forth = button("Redo", redo, "", { title: "Ctrl+Shift+Z", "data-repeats": true });
const pin = button("", () => act(state.pinned ? "do/unpin" : "do/pin"), "", { title: "Keep this design to compare others with" });

function draw() {
  const { data, place, in_folder, saved, can_undo, can_redo } = state.project, name = String(data.name ?? "Scenario");
  document.title = `${name} · heatshift`;
  fill(byId("title"), h("h1", {}, name), h(saved ? "span.saving" : "span.saving.unsaved", { title: place }, `${in_folder} · ${saved ? "saved" : "not saved"}`));
  [back.disabled, forth.disabled] = [!can_undo && !state.refused.size, !can_redo];
  fill(pin, state.pinned ? "Unpin" : "Pin");
}

/** Text that is not entered yet has the browser's own undo. */
function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || document.querySelector("dialog")) return;
  const key = event.key.toLowerCase();
  const work = key === "s" ? save : isTyping(event.target) ? null : key === "y" || (key === "z" && event.shiftKey) ? redo : key === "z" ? undo : null;
  if (work) event.preventDefault(), work();
}

export function start() {
  fill(byId("actions"), back, forth, pin,
    menu("File", [["Save as…", "Under another name", saveAs], ["Open…", "Another scenario, or an example", showStart]]),
    menu("Download", DOWNLOADS.map(([kind, label, note, name]) => [label, note, () => download(kind, name, { slow: kind !== "zip" })])),
    button("Save", () => save(), "primary", { title: "Ctrl+S" }));
  document.addEventListener("keydown", shortcut);
  onRender(draw);
}
