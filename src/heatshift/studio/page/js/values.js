// A scenario's plain values, reached by a path of keys.

export const isMap = (value) => Boolean(value) && typeof value === "object" && !Array.isArray(value);
export const entries = (value) => (isMap(value) ? Object.entries(value) : []);
export const dotted = (path) => path.join(".");

export const at = (data, path) =>
  path.reduce((holder, key) => (holder && typeof holder === "object" && Object.hasOwn(holder, key) ? holder[key] : undefined), data);

/** [path, value] for each single value. */
export const leaves = (value, path = []) =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, item]) => leaves(item, [...path, key]))
    : [[path, value]];

/** [path, before, after] for each single value that differs. */
export function differences(before, after) {
  const paths = new Map([...leaves(before), ...leaves(after)].map(([path]) => [JSON.stringify(path), path]));
  const single = (data, path) => (typeof at(data, path) === "object" ? undefined : at(data, path));
  return [...paths.values()].map((path) => [path, single(before, path), single(after, path)]).filter(([, a, b]) => a !== b);
}

/** The units and then the stores. */
export const parts = (data) =>
  ["units", "stores"].flatMap((section) => entries(data[section]).map(([name, keys]) => ({ section, name, keys: keys ?? {}, path: [section, name] })));
