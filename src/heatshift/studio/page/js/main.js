// Put the page together from the scenario that the server holds for this tab.
import * as compare from "./compare.js";
import * as data from "./data.js";
import { byId, h } from "./dom.js";
import * as header from "./header.js";
import * as headlines from "./headlines.js";
import * as operation from "./operation.js";
import * as plan from "./plan.js";
import * as plant from "./plant.js";
import * as project from "./project.js";
import { get, speakOf } from "./server.js";
import * as sliders from "./sliders.js";
import { showStart } from "./start.js";
import { refresh, render, state, trouble } from "./store.js";
import * as studies from "./studies.js";
import { show } from "./tabs.js";
import * as tray from "./tray.js";

tray.start();
const setup = await get("setup");
if (setup.faults) trouble(setup.faults);
else if (!Object.assign(state, setup).project) showStart();
else {
  speakOf(state.project.id);
  document.body.append(h("datalist", { id: "zones" }, state.zones.map((value) => h("option", { value }))));
  for (const part of [header, sliders, headlines, data, plant, operation, project, studies, compare, plan]) part.start();
  byId("bench").hidden = byId("skip").hidden = false;
  show(location.hash.slice(1));
  tray.resume();
  addEventListener("focus", () => (refresh(), tray.resume()));
  addEventListener("resize", render);
}
