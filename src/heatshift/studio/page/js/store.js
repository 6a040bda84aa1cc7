// The page's copy of the session, and the loop from a change to its result.
//
// Events: "project" (the scenario or the pin changed), "result" (a run ended, well or not) and "trouble" (an action was
// refused). `state.origin` says which control made the last change, so that it is not redrawn under the user's hand.
import { post } from "./server.js";

const LONGEST_WAIT = 400; // ms for a result, before a moving slider's next value is sent anyway
const LATE = 600; // ms without a result, after which the old one is greyed out

export const state = { project: null, pinned: null, result: null, faults: [], status: "", origin: "", detail: "duration" };
const listeners = { project: [], result: [], trouble: [] };
let queue = Promise.resolve(), running = Promise.resolve(), latest = 0, waiting = 0, nextSlide = null, sliding = null, lateTimer;

export const on = (event, listener) => listeners[event].push(listener);
export const emit = (event, detail) => Promise.all(listeners[event].map((listener) => listener(detail)));
export const currency = () => String(state.project.data.currency ?? state.schema.properties.currency.default);
export const colour = (index) => state.palette[index % state.palette.length];

function setStatus(status) {
  document.body.dataset.status = state.status = status;
  if (status === "running") lateTimer ??= setTimeout(() => document.body.classList.add("late"), LATE);
  else onTime();
}

function onTime() {
  lateTimer = void clearTimeout(lateTimer);
  document.body.classList.remove("late");
}

async function runOnce(ticket) {
  const answer = await post("run", { charts: ["operation", "monthly", state.detail] });
  if (ticket !== latest) return;
  state.faults = answer.faults ?? [];
  state.status = answer.cancelled ? "cancelled" : answer.faults ? "faulty" : "done";
  if (state.status === "done") state.result = answer;
  onTime();
  await emit("result");
  if (ticket === latest && !nextSlide && !waiting) setStatus(state.status);
}

export function run() {
  setStatus("running");
  return (running = runOnce(++latest));
}

async function send(path, body, origin) {
  const answer = await post(path, body);
  if (answer.project) Object.assign(state, answer, { origin });
  if (answer.faults) emit("trouble", answer.faults);
  if (answer.project) emit("project");
  return answer;
}

/** Send a request once those before it are answered. */
function inTurn(work) {
  const turn = queue.then(work);
  queue = turn.catch(reportError);
  return turn;
}

function change(path, body, origin) {
  waiting++;
  setStatus("running");
  return inTurn(async () => {
    const answer = await send(path, body, origin).finally(() => waiting--);
    if (state.project) run();
    return answer;
  });
}

/** Resolves when the server knows of every change made so far. */
export const settled = async () => (await sliding, await queue);

/** An action that leaves the figures as they are. */
export const act = async (path, body) => (await sliding, inTurn(() => send(path, body, "action")));

/** An action after which the scenario is run. */
export const actAndRun = async (path, body, origin = "") => (setStatus("running"), await sliding, change(path, body, origin));

export const edit = (changes, origin = "") => actAndRun("edit", { changes }, origin);

/** Of the values that a slider passes while a run is under way, only the last is sent. */
export function slide(path, value, gesture) {
  nextSlide = { changes: [{ path, value }], gesture };
  setStatus("running");
  sliding ??= (async () => {
    while (nextSlide) {
      const body = nextSlide;
      nextSlide = null;
      await change("edit", body, "slider");
      await Promise.race([running, new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT))]);
    }
  })().finally(() => (sliding = null));
}
