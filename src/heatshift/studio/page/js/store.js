// The page's copy of its scenario, and the loop from a change to its result.
//
// All that is on the screen is drawn from `state`, by the functions given to `onRender`. An entry that the server refuses
// is part of it too: it stays in its field with the reason, and the figures are greyed until it is mended or dropped.
import { get, post } from "./server.js";
import { dotted, holds } from "./values.js";

const LONGEST_WAIT = 400; // ms for a result, before a moving slider's next value is sent anyway
const LATE = 600; // ms without a result, after which the old one is greyed out

export const state = {
  project: null, pinned: null,
  result: null, // of the last run that ended well
  faults: [], cancelled: false, // of the last run
  refused: new Map(), // by a control's id: {text, key, cause, remedy}
  slid: null, // the {path, value, gesture} of a slider that is not sent yet
  wanted: { view: "", year: null, detail: "duration" }, // what is asked of a run
  onReference: false, // the forms show the reference
  task: "", // the study or download that is under way
};
const drawers = [], complainers = [];
const renames = []; // that are made, and not yet drawn
let queue = Promise.resolve(), running = null, sliding = null, waiting = 0, asked = {}, lateTimer;

export const currency = () => String(state.project.data.currency ?? state.schema.properties.currency.default);
export const firstYear = () => [state.project.data.economics?.start_year, state.result?.summary.economics?.start_year].find(Number.isInteger) ?? new Date().getFullYear();
export const colour = (index) => state.palette[index % state.palette.length];
export const onRender = (draw) => drawers.push(draw);
export const onTrouble = (complain) => complainers.push(complain);
export const trouble = (faults) => complainers.forEach((complain) => complain(faults));

export const isBusy = () => Boolean(waiting || state.slid || running);
export const status = () => (isBusy() ? "running" : state.faults.length || state.refused.size ? "faulty" : state.cancelled ? "cancelled" : "done");

function showStatus() {
  document.body.dataset.status = status();
  if (isBusy()) lateTimer ??= setTimeout(onLate, LATE);
  else onTime();
}

/** Faults come at once, so those of the last run are mended if this one takes long. */
function onLate() {
  document.body.classList.add("late");
  if (running) state.faults = [];
  render();
}

function onTime() {
  lateTimer = void clearTimeout(lateTimer);
  document.body.classList.remove("late");
}

/** Draw the state. While a change is on its way, the controls are ahead of it and are left alone. */
export async function render() {
  if (isBusy()) showStatus();
  if (!waiting) await Promise.all(drawers.map((draw) => draw()));
  if (!waiting) renames.length = 0; // a control that the drawing took away has just entered its text, under the old name
  showStatus();
}

const question = () => ({ revision: state.project.revision, ...state.wanted });
/** An answer with a view's blocks also serves the views that need none. */
const isAsked = () => Object.entries(question()).every(([key, value]) => value === asked[key] || value === "");

export function run() {
  const { view, year, detail } = state.wanted;
  [asked, state.cancelled] = [question(), false];
  const own = (running = post("run", { charts: ["operation", "monthly", detail], view, year }).then((answer) => {
    if (running !== own) return;
    Object.assign(state, { faults: answer.faults ?? [], cancelled: Boolean(answer.cancelled) }, answer.summary && { result: answer });
    running = null;
    onTime();
    if (answer.summary && !isAsked()) run();
    return render();
  }));
  showStatus();
  return own;
}

/** Ask for another year, chart or view. A search that is under way is left to end first. */
export function want(wanted) {
  Object.assign(state.wanted, wanted);
  if (!running && !state.faults.length && !state.cancelled && !isAsked()) run();
  return render();
}

/**
 * Send a request once those before it are answered. `answered` sees the answer before it is drawn. A slider shows its
 * own value, so what is `slid` is drawn with its result, or when that is late.
 */
function send(request, answered, slid = false) {
  waiting++;
  showStatus();
  const turn = queue.then(async () => {
    const answer = await request(), before = state.project.revision;
    waiting--;
    if (answer.project) Object.assign(state, { project: answer.project, pinned: answer.pinned });
    state.onReference &&= Boolean(state.project.reference);
    answered(answer);
    const changed = state.project.revision !== before;
    if (changed) run();
    if (!slid || !changed || document.body.classList.contains("late")) render();
    return answer;
  });
  queue = turn.catch(reportError);
  return turn;
}

async function afterSliding(request, answered = ({ faults }) => faults && trouble(faults)) {
  waiting++;
  showStatus();
  await sliding;
  waiting--;
  return send(request, answered);
}

/** Resolves when the server knows of every change made so far. */
export const settled = async () => (await sliding, await queue);

export const act = (path, body) => afterSliding(() => post(path, body));

/** Take over what another tab has done to this scenario. */
export const refresh = () => afterSliding(() => get("state"), () => {});

function supersede(changes) {
  for (const [id, { key }] of state.refused) if (changes.some(({ path }) => holds(dotted(path), key))) state.refused.delete(id);
}

/** A control that was drawn before its part got a new name still has the old one in its path. */
const underNewNames = (change) => renames.reduce((own, { path, name, of_reference }) => {
  const within = path.every((step, at) => step === own.path[at]) && !(own.new && own.path.length === path.length) && (!of_reference || own.of_reference);
  return within ? { ...own, path: own.path.map((step, at) => (at === path.length - 1 ? name.trim() : step)) } : own;
}, change);

/** Change the scenario. `entry` is the {id, text} of the control in which the change was typed, if there is one. */
export const edit = (changes, entry) =>
  afterSliding(() => post("edit", { changes: (changes = changes.map(underNewNames)) }), ({ faults }) => {
    if (!faults) state.refused.delete(entry?.id), supersede(changes), renames.push(...changes.filter((change) => change.name !== undefined));
    else if (entry) state.refused.set(entry.id, { ...faults[0], text: entry.text, key: dotted(changes[0].path) });
    else trouble(faults);
  });

export function refuse({ id, text }, path, cause, remedy) {
  state.refused.set(id, { text, key: dotted(path), cause, remedy });
  render();
}

/** Drop refused entries, so that their fields show the scenario again. */
export function drop(...ids) {
  ids.forEach((id) => state.refused.delete(id));
  render();
}

/** An entry that was refused is the last thing done, so it is undone first. */
export const undo = () => (state.refused.size ? drop([...state.refused.keys()].at(-1)) : act("do/undo"));

/** Of the values that a slider passes while a run is under way, only the last is sent. */
export function slide(path, value, gesture) {
  state.slid = { path, value, gesture };
  showStatus();
  sliding ??= (async () => {
    while (state.slid) {
      const { gesture: own, ...change } = state.slid;
      state.slid = null;
      await send(() => post("edit", { changes: [underNewNames(change)], gesture: own }), ({ faults }) => (faults ? trouble(faults) : supersede([change])), true);
      await Promise.race([running, new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT))]);
    }
  })().finally(() => (sliding = null));
}
