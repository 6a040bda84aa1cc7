// Elements made from values. Text only ever becomes a text node, so no name can be taken for markup.
//
// A view is made anew from the state, and `fill` changes the page only where it differs. So the control under the user's
// hand stays the same element, and a handler must find its element in the event.

const SVG = "http://www.w3.org/2000/svg";
const HANDLERS = ["onclick", "onchange", "oninput", "onkeydown", "ontoggle", "onsubmit", "ondrop"];
const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (HANDLERS.includes(name)) element[name] = (event) => void value(event); // one that gave false would cancel the event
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
export const labelled = (label, control) => h("label.labelled", {}, h("span", {}, label), control);

export const button = (label, onclick, kind = "", attributes = {}) =>
  h(kind ? `button.${kind}` : "button", { type: "button", onclick, ...attributes }, label);

/** A list of [value, label] pairs. `choose` is given the value itself, whatever its type. */
export const select = (options, chosen, choose, attributes = {}) =>
  h("select", { ...attributes, onchange: ({ target }) => choose(options[target.selectedIndex][0]) },
    options.map(([value, label]) => h("option", { selected: value === chosen }, label)));

export const tick = (label, checked, set, attributes = {}) =>
  h("label.tick", {}, h("input", { type: "checkbox", checked, onchange: ({ target }) => set(target.checked), ...attributes }), label);

// The inputs that hold text which is not entered yet.
const typing = new WeakSet();
addEventListener("input", ({ target }) => typing.add(target), true);
for (const end of ["change", "focusout"]) addEventListener(end, ({ target }) => typing.delete(target), true);
export const isTyping = (element) => typing.has(element);

// A double click or a held key is one action, unless a button asks for each.
const once = (event) => event.target.closest("button:not([data-repeats], .chart-zoom *)") && (event.preventDefault(), event.stopPropagation());
addEventListener("click", (event) => event.detail > 1 && once(event), true);
addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && once(event), true);

const standing = new WeakSet();
/** An element that keeps its own content: `fill` may place it as a direct child, and never looks into it. */
export const lasting = (element) => (standing.add(element), element);

const identity = (node) =>
  standing.has(node) ? node : [node.nodeName, node.id || node.dataset?.key || node.getAttribute?.("aria-label") || node.classList?.[0]].join();

function patchChildren(parent, children) {
  const spare = Map.groupBy([...parent.childNodes], identity);
  const wanted = children.map((child) => patch(spare.get(identity(child))?.shift(), child));
  for (const node of [...spare.values()].flat()) node.remove();
  wanted.forEach((node, index) => parent.childNodes[index] === node || parent.insertBefore(node, parent.childNodes[index] ?? null));
}

function patch(old, fresh) {
  if (!old || old === fresh) return fresh;
  if (old.nodeType === Node.TEXT_NODE) return Object.assign(old, old.data !== fresh.data && { data: fresh.data });
  const { value, checked, selectedIndex } = fresh, held = typing.has(old);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value: text } of fresh.attributes) if (old.getAttribute(name) !== text) old.setAttribute(name, text);
  for (const name of HANDLERS) old[name] = fresh[name];
  patchChildren(old, [...fresh.childNodes]);
  if (old.localName === "select" && old.selectedIndex !== selectedIndex) old.selectedIndex = selectedIndex;
  if (old.localName === "input" && !held) Object.assign(old, { checked }, old.value !== value && { value });
  return old;
}

/** As Tab does, with its text selected: what is typed then replaces the value, and is not joined to it. */
export const focusOn = (control, options) => (control?.focus(options), control?.select?.());

/** Put the focus on the first value of the first of these keys that is shown, or else of the element. */
export function focusIn(element, ...keys) {
  const field = keys.map((key) => element.querySelector(`[data-key="${CSS.escape(key)}"]`)).find(Boolean) ?? element;
  focusOn(field.querySelector("input:not(.part, .name), select:not(.form)") ?? field.querySelector("button:enabled, select"), { preventScroll: true });
}

const keysAround = (element) => {
  const field = element.parentElement?.closest("[data-key]");
  return field ? [field.dataset.key, ...keysAround(field)] : [];
};

/** Give an element this content. If the control that had the focus goes, its like or the nearest field gets it. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement, keys = focused && keysAround(focused);
  patchChildren(element, present(children).map((child) => (child instanceof Node ? child : document.createTextNode(child))));
  if (!focused || focused === document.activeElement || document.querySelector("dialog")) return;
  if (byId(focused.id)) byId(focused.id).focus({ preventScroll: true });
  else focusIn(element, ...keys);
}

/**
 * Ask in a dialog. Gives the value of the [value, label, kind] that was chosen, or "" for none. `content` may be a
 * function, which is called again after each change in the dialog. With `attempt`, the dialog stays until that has
 * succeeded, so nothing is typed into a page that is about to change.
 */
export function ask(title, content, choices, attempt = () => true) {
  const buttons = choices.map(([value, label, kind]) => h(kind ? `button.${kind}` : "button", { value }, label));
  const dialog = h("dialog", { "aria-label": title }), body = h("div.asked");
  const draw = () => fill(body, typeof content === "function" ? content() : content);
  async function close(event) {
    event.preventDefault();
    if (dialog.ariaBusy) return;
    dialog.ariaBusy = "true";
    const done = await attempt();
    dialog.ariaBusy = null;
    if (done) dialog.close(event.submitter.value);
    else draw();
  }
  const row = h("div.row", {}, buttons, button("Cancel", () => dialog.close("")));
  dialog.append(h("form", { onsubmit: close, onchange: draw }, h("h2", {}, title), body, row));
  draw();
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => (dialog.remove(), resolve(dialog.returnValue))));
}
