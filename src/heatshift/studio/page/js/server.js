// Requests to the studio's own server. Whatever goes wrong comes back as `faults`.

const failed = (cause, remedy = "") => ({ faults: [{ cause, remedy, key: "" }] });

async function request(path, options) {
  try {
    const response = await fetch(`api/${path}`, options);
    if (!response.ok) return failed(`The studio could not do this: ${(await response.text()).slice(0, 300)}`);
    const json = response.headers.get("content-type").includes("json");
    return json ? await response.json() : { blob: await response.blob() };
  } catch {
    return failed("The studio does not answer.", "Check that heatshift studio is still running.");
  }
}

export const get = (path) => request(path);
export const put = (path, body) => request(path, { method: "PUT", body });
export const post = (path, body = {}) =>
  request(path, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });
