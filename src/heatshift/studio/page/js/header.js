// The scenario's name and file, and what can be done with it as a whole.
import { ask, button, byId, fill, h, labelled } from "./dom.js";
import { post } from "./server.js";
import { showStart } from "./start.js";
import { act, actAndRun, emit, on, settled, state } from "./store.js";
import { say, watch } from "./tray.js";

const DOWNLOADS = [
  ["report", "Report", "A page to send or print", "report.html"],
  ["workbook", "Workbook", "Figures, cash flow and every step", "results.xlsx"],
  ["zip", "Scenario with its data", "One zip that runs anywhere", "scenario.zip"],
];

/** `slow` work has its progress shown. */
export async function download(kind, name, slow) {
  await settled();
  const request = post(`download/${kind}`), answer = await (slow ? watch(kind, request) : request);
  if (answer.faults) emit("trouble", answer.faults);
  if (!answer.blob) return;
  const link = h("a", { href: URL.createObjectURL(answer.blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60e3);
}

async function save(name = "", overwrite = false) {
  const focused = document.activeElement;
  focused.blur(); // so that what is being typed is saved too
  focused.focus();
  const answer = await act("save", { name, overwrite });
  if (answer.project) say(`Saved as ${answer.project.file}.`);
  if (!answer.conflict) return;
  const theirs = name ? [] : [["reload", "Load it, and drop my changes"]];
  const choice = await ask("Nothing was saved yet", h("p", {}, answer.conflict), [["as", "Save under another name", "primary"], ...theirs, ["overwrite", "Overwrite it", "danger"]]);
  if (choice === "as") saveAs();
  if (choice === "overwrite") save(name, true);
  if (choice === "reload" && (await post("open")).project) location.reload();
}

async function saveAs() {
  const name = h("input", { value: state.project.file.replace(/(\.\w+)?$/, "-2$1"), required: true });
  if (await ask("Save as", labelled("File name", name), [["save", "Save", "primary"]])) save(name.value);
}

function menu(title, items) {
  const list = h("div.dropdown", { popover: true, id: `menu-${title}` });
  list.append(...items.map(([label, note, work]) => button([h("strong", {}, label), h("small", {}, note)], () => (list.hidePopover(), work()))));
  return [h("button.opens", { type: "button", popovertarget: list.id }, title), list];
}

const undo = button("Undo", () => actAndRun("do/undo"), "", { title: "Ctrl+Z" });
const redo = button("Redo", () => actAndRun("do/redo"), "", { title: "Ctrl+Shift+Z" });
const pin = button("", () => act(state.pinned ? "do/unpin" : "do/pin"), "", { title: "Keep this design to compare others with" });

function draw() {
  const { data, file, saved, can_undo, can_redo } = state.project, name = String(data.name ?? "Scenario");
  document.title = `${name} · heatshift`;
  fill(byId("title"), h("h1", {}, name), h(saved ? "span.saving" : "span.saving.unsaved", {}, `${file} · ${saved ? "saved" : "not saved"}`));
  [undo.disabled, redo.disabled, pin.textContent] = [!can_undo, !can_redo, state.pinned ? "Unpin" : "Pin"];
}

function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || document.querySelector("dialog")) return;
  const key = event.key.toLowerCase(), typing = event.target.matches("input:not([type=range])");
  const work = key === "s" ? save : typing ? null : key === "y" || (key === "z" && event.shiftKey) ? () => redo.click() : key === "z" ? () => undo.click() : null;
  if (work) event.preventDefault(), work();
}

export function start() {
  fill(byId("actions"), undo, redo, pin,
    menu("File", [["Save as…", "Under another name", saveAs], ["Open…", "Another scenario, or an example", showStart]]),
    menu("Download", DOWNLOADS.map(([kind, label, note, name]) => [label, note, () => download(kind, name, kind !== "zip")])),
    button("Save", () => save(), "primary", { title: "Ctrl+S" }));
  document.addEventListener("keydown", shortcut);
  on("project", draw);
}
