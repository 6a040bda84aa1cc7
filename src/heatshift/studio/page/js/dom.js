// Elements made from values. Text only ever becomes a text node, so no name can be taken for markup.

const SVG = "http://www.w3.org/2000/svg";
const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** h("p.note", {title: "..."}, "text", child, [more]); children that are false, empty or null are left out. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = filled(document.createElement(tag), attributes, children);
  element.classList.add(...classes);
  return element;
}

export const svg = (tag, attributes, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);
export const byId = (id) => document.getElementById(id);
export const swatch = (colour) => colour && h("span.swatch", { style: `background:${colour}` });

export const button = (label, onclick, kind = "", attributes = {}) =>
  h(kind ? `button.${kind}` : "button", { type: "button", onclick, ...attributes }, label);

/** A list of [value, label] pairs. `choose` is given the value itself, whatever its type. */
export function select(options, chosen, choose, attributes = {}) {
  const list = h("select", attributes, options.map(([value, label]) => h("option", { selected: value === chosen }, label)));
  list.addEventListener("change", () => choose(options[list.selectedIndex][0]));
  return list;
}

export const labelled = (label, control) => h("label.labelled", {}, h("span", {}, label), control);

// A button that is replaced between press and release would lose its click, so such a `fill` waits.
const putOff = new Map();
let pressed = null;
addEventListener("pointerdown", ({ target }) => (pressed = target.closest("button, [role=button]")));
for (const end of ["pointerup", "pointercancel"])
  addEventListener(end, () => ((pressed = null), setTimeout(() => putOff.forEach((children, element) => fill(element, children)))));

/** Replace an element's content. The focus goes to the control that takes the place of the one that had it. */
export function fill(element, ...children) {
  if (element.contains(pressed)) return void putOff.set(element, children);
  putOff.delete(element);
  const name = (control) => control.id || control.getAttribute("aria-label") || control.textContent;
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  const known = focused && name(focused);
  focused?.blur();
  element.replaceChildren(...present(children));
  if (!focused) return;
  const again = [...element.querySelectorAll(focused.localName)].find((control) => name(control) === known);
  (again ?? element.querySelector("button, input, select"))?.focus({ preventScroll: true });
}

/** Ask in a dialog. Gives the value of the [value, label, kind] that was chosen, or "" for none. */
export function ask(title, content, choices) {
  const buttons = choices.map(([value, label, kind]) => h(kind ? `button.${kind}` : "button", { value }, label));
  const dialog = h("dialog", { "aria-label": title });
  const close = (event) => (event.preventDefault(), dialog.close(event.submitter.value));
  const row = h("div.row", {}, buttons, button("Cancel", () => dialog.close("")));
  dialog.append(h("form", { onsubmit: close }, h("h2", {}, title), content, row));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => (dialog.remove(), resolve(dialog.returnValue))));
}
