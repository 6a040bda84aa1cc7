// Draws the charts of heatshift.report.charts with plotly.js: heatshiftCharts.draw(element, chart).
//
// A chart with a `clock` holds every step, but only what the view can show goes to plotly. In a wide view each day or
// so is one group, shown by its mean and by a pale band from its lowest step to its highest, so that no peak is lost.
"use strict";
const heatshiftCharts = (() => {
  const HOUR = 3600e3, DAY = 24 * HOUR;
  const MOST_STEPS = 800, MOST_GROUPS = 400;
  const GROUPS = [
    [HOUR, "hourly"], [3 * HOUR, "3-hour"], [6 * HOUR, "6-hour"], [12 * HOUR, "12-hour"], [DAY, "daily"],
    [2 * DAY, "2-day"], [7 * DAY, "weekly"], [14 * DAY, "2-week"], [28 * DAY, "4-week"], [91 * DAY, "13-week"],
  ];
  const SPANS = { Day: DAY, Week: 7 * DAY, Month: 31 * DAY, Year: 366 * DAY, All: Infinity };
  const CONFIG = {
    responsive: true, displaylogo: false, showTips: false, doubleClick: "autosize",
    modeBarButtons: [["toImage", "zoom2d", "pan2d", "autoScale2d"]], toImageButtonOptions: { scale: 2 },
  };
  const views = new WeakMap();

  function unpack(values) {
    if (!values.bdata) return Float32Array.from(values, (value) => value ?? NaN);
    const text = atob(values.bdata), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new Float32Array(bytes.buffer);
  }

  // The wall-clock time at which each step begins and the last ends. It never runs backward.
  function edges(clock) {
    const times = new Float64Array(clock.steps + 1);
    for (const [first, start] of clock.stretches)
      for (let i = first; i < times.length; i++) times[i] = start + (i - first) * clock.step;
    for (let i = 1; i < times.length; i++) times[i] = Math.max(times[i], times[i - 1] + 1);
    return times;
  }

  // The steps at which the groups in view begin, then the step at which the last ends; and what to call a group.
  function groups({ times, range, chart }) {
    const first = Math.max(times.findIndex((time) => time > range[0]) - 1, 0);
    const last = Math.min(times.findLastIndex((time) => time < range[1]) + 1, times.length - 1);
    const fits = ([length]) => length > chart.clock.step && (range[1] - range[0]) / length <= MOST_GROUPS;
    const [length, name] = last - first <= MOST_STEPS ? [1, ""] : GROUPS.find(fits) ?? GROUPS.at(-1);
    const starts = [first];
    for (let i = first + 1; i < last; i++)
      if (Math.floor(times[i] / length) !== Math.floor(times[i - 1] / length)) starts.push(i);
    return [[...starts, last], name];
  }

  function statistics(values, bounds) {
    return bounds.slice(1).map((end, group) => {
      let sum = 0, count = 0, low = Infinity, high = -Infinity;
      for (let i = bounds[group]; i < end; i++)
        if (!Number.isNaN(values[i])) sum += values[i], count++, low = Math.min(low, values[i]), high = Math.max(high, values[i]);
      return count ? { mean: sum / count, low, high } : { mean: NaN, low: NaN, high: NaN };
    });
  }

  // A trace as its means over the groups between `bounds`, which begin at the times `x`.
  function thinned(trace, x, bounds, grouped) {
    if (trace.z) return { ...trace, x, z: trace.z.map((row) => statistics(row, bounds).map((group) => group.mean)) };
    const found = statistics(trace.y, bounds);
    found.push(found.at(-1));
    const means = { ...trace, x, y: found.map((group) => group.mean), line: { ...trace.line, shape: "hv" } };
    if (!grouped) return means;
    return {
      ...means, fill: trace.stackgroup ? undefined : "none", customdata: found.map(({ low, high }) => [low, high]),
      hovertemplate: `${trace.hovertemplate} (%{customdata[0]:,.3~r} to %{customdata[1]:,.3~r})`,
    };
  }

  // The pale band from each group's lowest value to its highest.
  function band({ y, yaxis, legendgroup, line }, x, bounds) {
    const found = statistics(y, bounds), outline = { x: [], y: [] };
    for (let first = 0; first < found.length; first++) {
      let end = first;
      while (end < found.length && !Number.isNaN(found[end].mean)) end++;
      const add = (edge, value) => (outline.x.push(x[edge]), outline.y.push(value));
      if (end === first) continue;
      for (let i = first; i < end; i++) add(i, found[i].high);
      for (let i = end; i >= first; i--) add(i, found[Math.max(i - 1, first)].low);
      add(end, null);
      first = end;
    }
    return {
      type: "scatter", mode: "lines", ...outline, yaxis, legendgroup, showlegend: false, hoverinfo: "skip",
      fill: "toself", fillcolor: `${line?.color ?? "#8793a0"}44`, line: { width: 0, shape: "hv", simplify: false },
    };
  }

  // The sum of each stack in each step.
  function totals(data) {
    const sums = new Map();
    for (const { stackgroup, yaxis, y } of data.filter((trace) => trace.stackgroup)) {
      if (!sums.has(yaxis + stackgroup)) sums.set(yaxis + stackgroup, { yaxis, y: new Float32Array(y.length) });
      const sum = sums.get(yaxis + stackgroup).y;
      for (let i = 0; i < y.length; i++) sum[i] += y[i] || 0;
    }
    return [...sums.values()];
  }

  function render(view) {
    const { chart, data, times, plot, bar } = view, [bounds, name] = groups(view);
    const x = bounds.map((step) => times[step]);
    const lines = data.filter((trace) => !trace.z && !trace.stackgroup && trace.meta !== "mean");
    const bands = name ? [...view.totals, ...lines].map((trace) => band(trace, x, bounds)) : [];
    const traces = data.map((trace, uid) => ({ ...thinned(trace, x, bounds, name), uid: `trace${uid}` }));
    const layout = structuredClone({ ...chart.layout, width: plot.layout?.autosize ? undefined : plot.layout?.width });
    Object.assign(layout.xaxis, { range: [...view.range], autorange: false });
    // Otherwise plotly measures each label of each axis, which takes a tenth of a redraw.
    for (const key of Object.keys(layout)) if (/^[xy]axis/.test(key)) layout[key].ticklabeloverflow = "allow";
    layout.legend.uirevision = "kept";
    bar.lastChild.textContent = !name ? "Every step is shown."
      : `Shown are ${name} means${bands.length ? ", with pale bands from low to high" : ""}.`;
    return Plotly.react(plot, [...bands, ...traces], layout, CONFIG);
  }

  // Show `span` milliseconds from `start`, moved and cut to lie within the period.
  function show(view, start, span) {
    const first = view.times[0], last = view.times.at(-1);
    span = Math.min(Math.max(span, view.chart.clock.step), last - first);
    start = Math.min(Math.max(start, first), last - span);
    view.range = [start, start + span];
    return render(view);
  }

  function toolbar(view) {
    const bar = Object.assign(document.createElement("div"), { className: "chart-zoom" });
    const add = (label, title, onclick) =>
      bar.append(Object.assign(document.createElement("button"), { type: "button", textContent: label, title, onclick }));
    const span = () => view.range[1] - view.range[0];
    for (const [label, length] of Object.entries(SPANS))
      if (label === "All" || length < view.times.at(-1) - view.times[0])
        add(label, `Show: ${label}`, () => show(view, Math.floor(view.range[0] / DAY) * DAY, length));
    add("Earlier", "Move back", () => show(view, view.range[0] - span(), span()));
    add("Later", "Move on", () => show(view, view.range[1], span()));
    bar.append(Object.assign(document.createElement("i"), { textContent: "or drag to zoom" }), document.createElement("span"));
    return bar;
  }

  function follow(view, change) {
    if (change["xaxis.autorange"]) return show(view, 0, Infinity);
    if (!Object.keys(change).some((key) => key.startsWith("xaxis.range"))) return;
    const axis = view.plot._fullLayout.xaxis, [start, end] = axis.range.map((time) => axis.r2l(time));
    return show(view, start, end - start);
  }

  // plotly writes the last column's labels of a flow diagram to its left, where they meet those of the column before.
  function labelsOutside(plot) {
    for (const label of plot.querySelectorAll('.node-label[text-anchor="end"]')) {
      label.setAttribute("text-anchor", "start");
      label.transform.baseVal[0].matrix.e = plot.data[0].node.thickness + 3;
    }
  }

  // Draw a chart into an element, or draw it again: the zoom stays while the period does. Gives a promise.
  async function draw(element, chart) {
    const clock = JSON.stringify(chart.clock), known = views.get(element);
    const fresh = !known || known.clock !== clock || known.plot.parentNode !== element;
    const view = fresh ? { clock, plot: document.createElement("div") } : known;
    if (fresh) {
      if (known) Plotly.purge(known.plot);
      element.replaceChildren(view.plot);
      views.set(element, view);
    }
    view.plot.style.height = `${chart.layout.height}px`;
    if (!chart.clock) {
      await Plotly.react(view.plot, chart.data, chart.layout, CONFIG);
      labelsOutside(view.plot);
      if (fresh) view.plot.on("plotly_afterplot", () => labelsOutside(view.plot));
      return view.plot;
    }
    view.chart = chart;
    view.data = chart.data.map((trace) => ({ ...trace, ...(trace.z ? { z: trace.z.map(unpack) } : { y: unpack(trace.y) }) }));
    view.totals = totals(view.data);
    if (!fresh) return render(view);
    view.times = edges(chart.clock);
    element.prepend((view.bar = toolbar(view)));
    await show(view, 0, Infinity);
    view.plot.on("plotly_relayout", (change) => follow(view, change));
    return view.plot;
  }

  return { draw };
})();
