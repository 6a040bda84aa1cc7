// Passing messages, and the progress of whatever takes long, with a way to cancel it.
import { button, byId, h } from "./dom.js";
import { faultText } from "./messages.js";
import { get, isForeign, post } from "./server.js";
import { isBusy, onRender, onTrouble, refresh, render, state } from "./store.js";
import { duration } from "./words.js";

const POLL = 300, SHOWN_FOR = 5000; // ms
const TASKS = {
  size: "Sizing", sweep: "Sweeping", sensitivity: "Varying the inputs", compare: "Comparing strategies", plan: "Planning",
  report: "Writing the report and running its comparisons", workbook: "Writing the workbook",
};

export function say(text) {
  const message = h("div.message", {}, text);
  byId("tray").append(message);
  setTimeout(() => message.remove(), SHOWN_FOR);
}

const dismiss = () => byId("tray").querySelector(".error")?.remove();

function complain(faults) {
  dismiss();
  const text = faults.map(faultText).join(" ");
  byId("tray").append(h("div.message.error", { role: "alert" }, h("span", {}, text), button("Close", dismiss)));
}

const COUNTED = { size: "designs", sweep: "designs", sensitivity: "runs" };

const RECENT = 60e3; // ms

/** How far a study is, and how long it will take at its recent pace: a search may go from a quick model to a slow one. */
function pace(task) {
  const marks = [];
  return ([done, total]) => {
    if (!COUNTED[task] || !total) return "";
    if (done >= total) return ", finishing";
    if (done > (marks.at(-1)?.done ?? 0)) marks.push({ done, time: Date.now() });
    while (marks.length > 3 && marks[1].time < Date.now() - RECENT) marks.shift();
    const left = marks.length > 1 && (((Date.now() - marks[0].time) / (done - marks[0].done)) * (total - done)) / 1000;
    return `, ${done.toLocaleString("en")} of ${task === "size" ? "about " : ""}${total.toLocaleString("en")} ${COUNTED[task]}${left ? `, about ${duration(left)} left at this pace` : ""}`;
  };
}

function meter(worker) {
  const bar = h("progress"), text = h("span");
  let began = Date.now(), stopping = false; // a second press would cancel the summing up of what was found
  const cancel = button("Cancel", () => stopping || ((stopping = worker === "background"), cancel.setAttribute("aria-disabled", stopping), post(`cancel/${worker}`)));
  const element = h("div.message", { id: `progress-${worker}` }, text, bar, cancel);
  byId("tray").append(element);
  const update = (title, [done, total], since = began, more = "") => {
    text.textContent = stopping ? "Stopping…" : `${title}… ${Math.round((Date.now() - since) / 1000)} s${more}`;
    bar.setAttribute("aria-label", title);
    Object.assign(bar, { value: total && done / total, hidden: !(done < total) }); // a bar with no value would move, and slow the solver
  };
  return Object.assign(element, { update, restart: () => (began = Date.now()) });
}

/** Show a task's progress until `work` is done; without `work`, until the server says that it is. */
export async function watch(task, work) {
  const shown = meter("background"), far = pace(task);
  const title = ({ origin }) => TASKS[task] + (origin && isForeign(origin) ? ` for ${origin.file}, started in another tab` : "");
  let over = false;
  shown.update(TASKS[(state.task = task)], [0, 0]);
  render();
  const finished = work?.finally(() => (over = true));
  while (!over) {
    await Promise.race([new Promise((resolve) => setTimeout(resolve, POLL)), ...(work ? [finished] : [])]);
    const now = over ? {} : await get("progress");
    if (now.background) shown.update(title(now), now.background, now.origin?.time, far(now.background));
    over ||= !work && !now.task;
  }
  shown.remove();
  state.task = "";
  if (work) render();
  else refresh();
  return work;
}

export function start() {
  let live = null, polls = 0, revision = null;
  onTrouble(complain);
  onRender(() => {
    if (!isBusy()) live?.remove(), (live = null), (polls = 0);
    if (revision !== (revision = state.project.revision)) dismiss(), live?.restart(); // they spoke of an earlier scenario
  });
  setInterval(async () => {
    if (!isBusy() || ++polls < 3) return;
    const now = await get("progress");
    if (now.live && isBusy()) (live ??= meter("live")).update("Optimising", now.live);
  }, POLL);
}

/** Take up what was started before a reload, or in another tab. */
export async function resume() {
  const { task } = await get("progress");
  if (task && !state.task) watch(task);
}
