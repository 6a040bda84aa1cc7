// Requests to the studio's own server. Whatever goes wrong comes back as `faults`.

const failed = (cause, remedy = "") => ({ faults: [{ cause, remedy, key: "" }] });

/** From now on, and after a reload, this tab speaks of the scenario with this id. */
export const speakOf = (id) => sessionStorage.setItem("scenario", id);

if (!sessionStorage.getItem("tab")) sessionStorage.setItem("tab", crypto.randomUUID());
/** Whether work was asked for in another tab than this. */
export const isForeign = (origin) => origin.tab !== sessionStorage.getItem("tab");

async function request(path, options = {}) {
  try {
    const headers = { ...options.headers, "x-scenario": sessionStorage.getItem("scenario") ?? "", "x-tab": sessionStorage.getItem("tab") ?? "" };
    const response = await fetch(`api/${path}`, { ...options, headers });
    if (!response.ok) return failed(`The studio could not do this: ${(await response.text()).slice(0, 300)}`);
    const json = response.headers.get("content-type").includes("json");
    return json ? await response.json() : { blob: await response.blob() };
  } catch {
    return failed("The studio does not answer.", "Check that heatshift studio is still running.");
  }
}

export const get = (path) => request(path);
export const put = (path, body) => request(path, { method: "PUT", body });
export const post = (path, body = {}, options = {}) =>
  request(path, { ...options, method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });
