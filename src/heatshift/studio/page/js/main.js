// Put the page together from the session that the server holds.
import * as compare from "./compare.js";
import * as data from "./data.js";
import { byId, h } from "./dom.js";
import * as header from "./header.js";
import * as headlines from "./headlines.js";
import * as operation from "./operation.js";
import * as plant from "./plant.js";
import { get } from "./server.js";
import * as sliders from "./sliders.js";
import { showStart } from "./start.js";
import { emit, run, state } from "./store.js";
import * as studies from "./studies.js";
import { show } from "./tabs.js";
import * as tray from "./tray.js";

tray.start();
const setup = await get("setup");
Object.assign(state, setup);
if (setup.faults) emit("trouble", setup.faults);
else if (!state.project) showStart();
else {
  document.body.append(h("datalist", { id: "zones" }, state.zones.map((value) => h("option", { value }))));
  for (const part of [header, sliders, headlines, data, plant, operation, studies, compare]) part.start();
  byId("bench").hidden = false;
  emit("project");
  show(location.hash.slice(1));
  run();
}
