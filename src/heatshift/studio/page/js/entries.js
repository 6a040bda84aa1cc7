// Text that the user types: it goes to the server, or it stays in its field with the reason why not.
import { h } from "./dom.js";
import { faultText } from "./messages.js";
import { drop, edit, state } from "./store.js";

/** An input whose `enter` is given the {id, text} to pass on to `edit`. Escape brings back the scenario's value. */
export function entry(id, value, enter, attributes = {}) {
  const refused = state.refused.get(id);
  const escape = ({ key, target }) => key === "Escape" && ((target.value = value), drop(id));
  return h("input", {
    id, value: refused?.text ?? value, autocomplete: "off", spellcheck: "false", "aria-invalid": refused && "true", "aria-describedby": `${id}-fault`,
    onchange: ({ target }) => enter({ id, text: target.value }), onkeydown: escape, ...attributes,
  });
}

/** Why an entry was refused, to stand beside it. */
export function refusal(id) {
  const refused = state.refused.get(id);
  return refused && h("p.fault.refusal", { id: `${id}-fault` }, faultText(refused));
}

// The forms show the project or its reference, and change the one that they show.
export const shownData = () => (state.onReference ? state.project.reference : state.project.data);
export const editShown = (changes, typed) => edit(changes.map((change) => ({ ...change, of_reference: state.onReference })), typed);
export const setShown = (path, value) => editShown([{ path, value }]);
export const idOf = (path, part = "key") => `${state.onReference ? "reference-" : ""}${part}-${encodeURIComponent(path.join("."))}`;
