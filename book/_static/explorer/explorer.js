// Joins the controls, the solver and the plots, in the element marked data-explorer.
(() => {
  "use strict";
  const { element, slider, menu, button, download } = tcpControls, { FIELDS, PRESETS } = tcpState;
  const root = document.querySelector("[data-explorer]"), full = root.dataset.explorer === "full";
  const opened = tcpState.fromAddress(full ? location.search : "");
  let state = opened.state, pins = [], horizon = 0, curve, addressTimer;

  const message = element("p", { className: "problem", role: "alert" });
  const readout = element("dl", { ariaLive: "polite" }), pinList = element("ul", { className: "pins" });
  const plots = ["TCP against time", "The phase diagram, with this tumour marked"].map((ariaLabel) =>
    element("div", { role: "img", ariaLabel, className: "plot" }));
  const onward = element("a", {}, "Open these values in the explorer");

  function change(name, text) {
    try {
      state = tcpState.checked(tcpState.withValue(state, name, text));
    } catch (error) {
      message.textContent = `Not changed: ${error.message}.`;
      return false;
    }
    presets.show("");
    update();
    return true;
  }

  const controls = Object.fromEntries((full ? Object.keys(FIELDS) : ["death_a", "death_q"]).map((name) =>
    [name, slider(name, FIELDS[name], (text) => change(name, text))]));
  const sliders = element("div", { className: "sliders" }, ...Object.values(controls).map(({ row }) => row));
  const presetNames = { "": "Choose…", ...Object.fromEntries(Object.keys(PRESETS).map((name) => [name, name])) };
  const presets = menu("preset", "Preset", presetNames, (name) => {
    if (!name) return;
    pins = PRESETS[name].map((values) => ({ ...state, ...values }));
    [state, horizon] = [pins.pop(), 0];
    update();
  });

  if (full) {
    const modes = { constant: "Constant rates", course: "Fractionated course" };
    controls.mode = menu("mode", "Treatment", modes, (value) => change("mode", value));
    controls.weekdays = menu("weekdays", "Given on", { yes: "Weekdays", no: "Every day" }, (value) => change("weekdays", value));
    const setPins = (next) => () => {
      pins = next();
      update();
    };
    const actions = element("div", { className: "actions" },
      button("Pin this curve", setPins(() => [...pins, state].slice(-tcpPlots.PIN_COLOURS.length))),
      button("Clear pins", setPins(() => [])),
      button("Download curve", () => download("tcp.csv", `time (days),TCP\n${curve.x.map((t, i) => `${t},${curve.y[i]}\n`).join("")}`)),
      button("Download parameters", () => download("parameters.yml", tcpState.parameterFile(state))));
    const menus = element("div", { className: "actions" }, presets.row, controls.mode.row, controls.weekdays.row);
    root.replaceChildren(menus, plots[0], plots[1], readout, pinList, message, sliders, actions);
  } else {
    root.replaceChildren(plots[0], readout, message, sliders, onward);
  }
  const drawCurves = tcpPlots.timePlot(plots[0]), drawPhase = full ? tcpPlots.phasePlot(plots[1]) : () => {};

  function daysNeeded(values) {
    const { tumour, course } = tcpState.problem(values), limit = tcpSolver.limit(tumour, course);
    const end = course.length ? course.at(-1).day + 2 : 0;
    if (limit < 1e-3) return end || horizon || 100;
    const day = (share) => tcpSolver.daysTo(tumour, share * limit, course);
    // Near the boundary the last few percent take almost for ever.
    return Math.max(end, Math.min(day(0.99) || Infinity, 8 * day(0.5) || Infinity, end && !day(0.99) ? end : tcpSolver.LAST_DAY));
  }

  function solve(values) {
    const { tumour, course } = tcpState.problem(values);
    const steps = course.flatMap(({ day }) => [Math.max(day - 1e-6, 0), day]), points = course.length ? 100 : 240;
    const even = Array.from({ length: points + 1 }, (_, i) => Number(((horizon * i) / points).toPrecision(10)));
    const x = [...new Set([...even, ...steps])].sort((a, b) => a - b);
    return { x, y: tcpSolver.curve(tumour, x, course) };
  }

  function showNumbers({ tumour, course }) {
    const figure = (value) => String(Number(value.toPrecision(3))).replace("-", "−");
    const days = (target) => {
      const day = tcpSolver.daysTo(tumour, target, course);
      return day === Infinity ? "never" : Number.isNaN(day) ? "over a million" : figure(day);
    };
    const limit = tcpSolver.limit(tumour, course), growth = tcpSolver.growthRate(tumour);
    const numbers = {
      [course.length ? "Growth rate between fractions" : "Growth rate"]: `${figure(Math.abs(growth) < 1e-14 ? 0 : growth)} per day`,
      "Long-run TCP": limit < 1e-6 ? "below 10⁻⁶" : limit < 1 && limit > 0.9995 ? "almost 1" : figure(limit),
      "Days to 50%": days(0.5),
      "Days to 95%": days(0.95),
    };
    readout.replaceChildren(...Object.entries(numbers).map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value))));
  }

  function showPins() {
    pinList.replaceChildren(...pins.map((pin, i) => {
      const differing = Object.keys(pin).filter((name) => pin[name] !== state[name]);
      const text = differing.map((name) => `${name} = ${tcpState.short(pin[name])}`).join(", ");
      const item = element("li", {}, `Pinned: ${text || "the same values as now"}`);
      item.style.borderColor = tcpPlots.PIN_COLOURS[i];
      return item;
    }));
  }

  function update() {
    message.textContent = "";
    for (const [name, { row, show }] of Object.entries(controls)) {
      show(state[name]);
      row.hidden = !tcpState.inUse(state, name);
    }
    // The axis holds still while the curve fits, so that a change shows as movement.
    const needed = Math.max(...[state, ...pins].map(daysNeeded));
    if (needed > horizon || needed < horizon / 5) horizon = Math.min(Number((needed * 1.3).toPrecision(2)), tcpSolver.LAST_DAY);
    drawCurves((curve = solve(state)), pins.map(solve));
    drawPhase(tcpState.problem(state).tumour);
    showNumbers(tcpState.problem(state));
    showPins();
    onward.href = `explorer.html${tcpState.toAddress(state)}`;
    clearTimeout(addressTimer); // browsers limit how often the address may change
    if (full) addressTimer = setTimeout(() => history.replaceState(null, "", tcpState.toAddress(state)), 150);
  }

  update();
  if (opened.problems.length) message.textContent = `Ignored in the address: ${opened.problems.slice(0, 5).join("; ")}.`;
})();
