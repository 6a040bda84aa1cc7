// Messages and help are written for a scenario file. On the page, each key in them is called as its field is.
import { describe, pathOf } from "./schema.js";
import { state } from "./store.js";
import { leaves, parts } from "./values.js";
import { label, words } from "./words.js";

const OPTIONS = { "--start": "Start", "--guide": "Value seasonal stores", "--max-designs": "Stop after so many designs" };
const USERS_TEXTS = ["file", "column", "sheet", "name"];
// A quoted value, a file's column and the names that may be chosen from are shown as they are.
const UNTOUCHED = /(?<!\w)'[^']*'|“[^”]*”|(?:Choose from:|Did you mean) .*|(?<=\.(?:csv|txt|xlsx), )\w+/.source;
const KEY = /`[^`]*`|--[a-z-]+|(?<![\w./-])[a-z]\w*(?:[._]\w+)+/.source;

const columns = new Set();
let known = { data: null }, choices = null;

/** The columns of a file keep their names, though one may be spelt like a key. */
export const keepNames = (names) => (names.forEach((name) => columns.add(String(name))), (known = { data: null }));

const anyOf = (texts) => texts.sort((a, b) => b.length - a.length).map((text) => text.replace(/[^\w ]/g, (mark) => `[${mark.replace(/[\\\]^]/, "\\$&")}]`)).join("|") || "(?!)";

/** Finds the keys in a text, and what only looks like one. A part's name may hold any character. */
function finder(data) {
  const named = parts(data, Object.keys(data).filter((section) => state.schema.properties[section]?.additionalProperties));
  const texts = leaves(data).filter(([path]) => USERS_TEXTS.includes(path.at(-1))).map(([, text]) => String(text));
  const users = [...named.map(({ name }) => name), ...texts, ...columns].filter((text) => /[._]/.test(text));
  const ofPart = `(?:${anyOf(named.map(({ path }) => path.join(".")))})(?:\\.\\w+)*(?!\\w)`;
  return new RegExp(`(${UNTOUCHED}|(?:${anyOf(users)})(?!\\w))|${ofPart}|${KEY}`, "g");
}

function nameOf(key) {
  choices ??= new Set(leaves(state.schema).filter(([path]) => path.at(-1) === "const" || path.at(-2) === "enum").map(([, value]) => value));
  if (Object.hasOwn(OPTIONS, key)) return OPTIONS[key];
  if (!key.includes(".")) return Object.hasOwn(state.labels, key) ? label(key) : choices.has(key) && words(key);
  const { name, node } = describe(pathOf(key));
  return node && name;
}

export function inWords(text) {
  const data = state.project?.data;
  if (!data || !text) return text;
  if (known.data !== data) known = { data, keys: finder(data) };
  return text.replace(known.keys, (found, untouched) => {
    const key = found.replaceAll("`", ""), name = !untouched && nameOf(key);
    return name ? `“${name}”` : untouched ?? key;
  });
}

export const faultText = ({ cause, remedy }) => `${inWords(cause)} ${inWords(remedy)}`;
