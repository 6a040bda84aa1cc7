// How long a study will take, before it is started.
import { h } from "./dom.js";
import { post } from "./server.js";
import { isBusy, render, state } from "./store.js";
import { duration } from "./words.js";

const WORTH_SAYING = 0.3; // s for one run

function sentence({ runs, cores, quicker }, seconds) {
  const whole = duration((Math.ceil(runs / cores) + 1) * seconds);
  return [
    `The scenario's last run took ${seconds.toFixed(seconds < 10 ? 1 : 0)} s. At that pace, ${quicker ? "some" : "about"} ${runs.toLocaleString("en")} runs take ${whole} on ${cores} core${cores > 1 ? "s" : ""}.`,
    quicker && "Many of them use a quicker model, so expect less.", "If you cancel, you keep what was found.",
  ].filter(Boolean).join(" ");
}

/** Gives a function that draws the note for what is `asked`. The server is asked once for each new question. */
export function effortNote() {
  let question = "", effort = {};
  return (asked) => {
    const { seconds = 0 } = state.result ?? {}, now = JSON.stringify([asked, state.project.revision]);
    if (seconds < WORTH_SAYING) return null;
    if (now !== question && !isBusy()) (question = now), post("effort", asked).then((answer) => question === now && ((effort = answer), render()));
    return effort.runs > 0 && h("p.note.effort", { role: "status" }, sentence(effort, seconds));
  };
}
