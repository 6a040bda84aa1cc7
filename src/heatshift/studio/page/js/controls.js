// The one control of a single value: a list where there is a choice, and else text that the server reads as in a file.
import { presetLabel } from "./catalogue.js";
import { button, h, select, tick } from "./dom.js";
import { editShown, entry, idOf, refusal, setShown, shownData } from "./entries.js";
import { namesFor } from "./schema.js";
import { state } from "./store.js";
import { typed, words } from "./words.js";

const NUMBERS = /^-?[\d.]+(, +-?[\d.]+)+$/; // with a space, since 0,5 may be one number

const spoken = (value) => (value === true ? "Yes" : value === false ? "No" : words(value));
const choicesOf = (form) => form.enum ?? (form.type === "boolean" ? [true, false] : form.const === undefined ? [] : [form.const]);

function choice(values, name, { node, value, path, required, shared }) {
  const none = node.default == null ? (required ? "Choose" : "Not set") : `Default: ${name(node.default)}`;
  const options = [[null, none], ...[...new Set([...values, value ?? values[0]])].filter((own) => own != null).map((own) => [own, name(own)])];
  return select(options, value ?? null, (own) => setShown(path, own), shared);
}

/** Several names, in the order in which they are ticked. */
function ticks(names, { value, path, title }) {
  const ordered = path.at(-1) === "order";
  let chosen = [value ?? (path.at(-1) === "circuit" ? "main" : [])].flat(); // ahead of the scenario while ticks are on their way
  const set = (name, on) => {
    chosen = on ? [...chosen, name] : chosen.filter((own) => own !== name);
    setShown(path, chosen.length ? chosen : null);
  };
  return h("div.ticks", { role: "group", "aria-label": title }, [...new Set([...names, ...chosen])].map((name) =>
    tick(`${ordered && chosen.includes(name) ? `${chosen.indexOf(name) + 1}. ` : ""}${name}`, chosen.includes(name), (on) => set(name, on))));
}

function text(forms, { node, value, path, unit, required, shared }) {
  const known = forms.flatMap(choicesOf), isPath = forms.some((form) => form.format === "path");
  const isText = forms.length > 0 && forms.every((form) => form.type === "string" && !form.pattern);
  const isOpenList = forms.some((form) => form.items && !form.maxItems);
  const example = forms.find((form) => form.examples)?.examples[0];
  const placeholder = required ? "Required" : value === null && node === true ? "Left out" : typed(node.default).replace(/^(\[\]|\{\})$/, "") || (example && `e.g. ${example}`);
  const list = path.at(-1) === "timezone" ? "zones" : known.length ? `${shared.id}-list` : null;
  const enter = (own) => {
    const plain = own.text.trim(), written = isOpenList && NUMBERS.test(plain) ? `[${plain}]` : plain, asText = isText || (isPath && !written.startsWith("["));
    editShown([{ path, ...(written && !asText ? { typed: written } : { value: written || null }) }], own);
  };
  const choose = ({ target }) => target.dispatchEvent(new CustomEvent("choosefile", { bubbles: true, detail: path.slice(0, -1) }));
  return h("div.control", {}, entry(shared.id, typed(value), enter, { ...shared, placeholder, list }),
    unit && !/^[-\d. ]+(?!e\d)[a-z%°]/i.test(typed(value)) && h("span.unit", {}, unit),
    isPath && path.at(-1) === "file" && button("Choose…", choose, "quiet"),
    known.length > 0 && h("datalist", { id: list }, known.map((own) => h("option", { value: own }))));
}

/** `about` has the key's {node, value, path, title, unit, required}, and `bare` if no label stands beside it. */
export function control(forms, about) {
  const { path, required, title, bare } = about, id = idOf(path), names = namesFor(path, shownData());
  const shared = { id, "aria-describedby": `${id}-fault ${id}-faults ${id}-help`, "aria-required": required && "true", "aria-label": bare && title };
  const own = { ...about, shared };
  if (names) return forms.some((form) => form.type === "array") ? ticks(names, own) : choice(names, String, own);
  if (path.at(-1) === "preset") return choice(Object.keys(state.presets), presetLabel, own);
  if (forms.length && forms.every((form) => choicesOf(form).length)) return choice(forms.flatMap(choicesOf), spoken, own);
  return [text(forms, own), refusal(id)];
}
