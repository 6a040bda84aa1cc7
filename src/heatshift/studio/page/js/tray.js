// Passing messages, and the progress of whatever takes long, with a way to cancel it.
import { button, byId, h } from "./dom.js";
import { get, post } from "./server.js";
import { on, state } from "./store.js";

const POLL = 300, SHOWN_FOR = 4000; // ms
const TASKS = {
  size: "Sizing", sweep: "Sweeping", sensitivity: "Varying the inputs", compare: "Comparing strategies",
  report: "Writing the report", workbook: "Writing the workbook",
};

export function say(text) {
  const message = h("div.message", {}, text);
  byId("tray").append(message);
  setTimeout(() => message.remove(), SHOWN_FOR);
}

function complain(faults) {
  const message = h("div.message.error", { role: "alert" }, h("span", {}, faults.map((fault) => `${fault.cause} ${fault.remedy}`).join(" ")));
  message.append(button("Close", () => message.remove()));
  byId("tray").querySelector(".error")?.remove();
  byId("tray").append(message);
}

function meter(worker) {
  const bar = h("progress"), text = h("span"), began = Date.now();
  const element = h("div.message", { id: `progress-${worker}` }, text, bar, button("Cancel", () => post(`cancel/${worker}`)));
  byId("tray").append(element);
  const update = (title, [done, total]) => {
    text.textContent = `${title}… ${Math.round((Date.now() - began) / 1000)} s`;
    bar.setAttribute("aria-label", title);
    if (total && done < total) bar.value = done / total;
    else bar.removeAttribute("value");
  };
  return Object.assign(element, { update });
}

/** Show a task's progress until `work` is done; without `work`, until the server says that it is. */
export async function watch(task, work) {
  const shown = meter("background");
  let over = false;
  shown.update(TASKS[task], [0, 0]);
  const finished = work?.finally(() => (over = true));
  while (!over) {
    await Promise.race([new Promise((resolve) => setTimeout(resolve, POLL)), ...(work ? [finished] : [])]);
    const now = over ? {} : await get("progress");
    if (now.background) shown.update(TASKS[task], now.background);
    over ||= !work && !now.task;
  }
  shown.remove();
  return work;
}

export function start() {
  let live = null, polls = 0;
  const end = () => (live?.remove(), (live = null), (polls = 0));
  on("trouble", complain);
  on("result", end);
  setInterval(async () => {
    if (state.status !== "running" || ++polls < 3) return;
    const now = await get("progress");
    if (now.live && state.status === "running") (live ??= meter("live")).update("Optimising", now.live);
  }, POLL);
}
