// Joins the controls, the results and the plots, in the element marked data-explorer.
(() => {
  "use strict";
  const { element, slider, menu, button, download } = tcpControls;
  const { NUMBERS, MENUS, FIELDS, inWords } = tcpFields;
  const { PRESETS, LANDING } = tcpState;
  const root = document.querySelector("[data-explorer]");
  const full = root.dataset.explorer === "full";
  const opened = full ? tcpState.fromAddress(location.search) : { state: LANDING, problems: [], differences: [] };
  const LANDING_SLIDERS = { constant: ["death_a", "death_q"], course: ["dose", "dose_percent", "f"] };
  const LANDING_CAPTIONS = {
    constant: "The chance that no tumour cell is left, day by day, under constant death rates. "
      + "Lower them: how weak can the treatment be before control is lost?",
    course: "The chance that no tumour cell is left after the course, whose dose the ring marks. "
      + "Move the dose: how much does it take to reach the dashed target?",
  };

  let current = tcpResults.of(opened.state);
  let pins = [];
  let axisEnds = {};
  let addressTimer;

  const message = element("p", { className: "problem", role: "alert" });
  const notes = element("p", { className: "notes" });
  const readout = element("dl", { ariaLive: "polite" });
  const pinList = element("ul", { className: "pins" });
  const onward = element("a", {}, "Open these values in the explorer");

  // A plot is made when it is first drawn, since most visits never need all three.
  function panel(ariaLabel, make) {
    const box = element("div", { role: "img", ariaLabel, className: "plot" });
    let draw;
    return { box, draw: (data) => (draw ??= make(box))(data) };
  }
  const panels = {
    time: panel("TCP against time", (box) => tcpPlots.tcpPlot(box, "time (days)")),
    dose: panel("TCP against total dose, with this course marked", (box) => tcpPlots.tcpPlot(box, "total dose (Gy)")),
    phase: panel("The phase diagram, with this tumour marked", tcpPlots.phasePlot),
  };

  function change(name, text) {
    try {
      current = tcpResults.of(tcpState.withValue(current.state, name, text));
    } catch (error) {
      message.textContent = `Not changed: ${error.message}.`;
      if (name in MENUS) controls[name].show(current.state[name]);
      return false;
    }
    if (name === "mode") axisEnds = {};
    presets.show("");
    update();
    return true;
  }

  // The reader's pins stay, and those of an earlier preset go.
  function choosePreset(name) {
    if (!name) return;
    const curves = PRESETS[name].map((values) => tcpResults.of({ ...current.state, ...values }));
    current = curves.pop();
    axisEnds = {};
    setPins([...pins.filter((pin) => !pin.fromPreset), ...curves.map((curve) => ({ ...curve, fromPreset: true }))]);
  }

  function setPins(chosen) {
    const most = tcpPlots.PIN_COLOURS.length;
    pins = chosen.slice(-most);
    update();
    if (chosen.length > most) message.textContent = `The oldest pin was dropped, since only ${most} are kept.`;
  }

  function downloadCurve() {
    const { x, y } = current.time.exactCurve(axisEnds.time);
    download("tcp.csv", ["time (days),TCP", ...x.map((day, i) => `${day},${y[i]}`), ""].join("\n"));
  }

  const controls = {};
  function rowsFor(names, make) {
    for (const name of names) controls[name] = make(name, FIELDS[name], (text) => change(name, text));
    return names.map((name) => controls[name].row);
  }
  const presetNames = Object.fromEntries(Object.keys(PRESETS).map((name) => [name, name]));
  const presets = menu("preset", { label: "Preset", choices: { "": "Choose…", ...presetNames } }, choosePreset);
  const sliders = element("div", { className: "sliders" },
    ...rowsFor(full ? Object.keys(NUMBERS) : LANDING_SLIDERS[LANDING.mode], slider));
  const plots = element("div", { className: "plots" }, ...Object.values(panels).map(({ box }) => box));

  if (full) {
    const menus = element("div", { className: "actions" }, presets.row, ...rowsFor(Object.keys(MENUS), menu));
    const actions = element("div", { className: "actions" },
      button("Pin this curve", () => setPins([...pins, current])),
      button("Clear pins", () => setPins([])),
      button("Download curve", downloadCurve),
      button("Download parameters", () => download("parameters.yml", tcpState.parameterFile(current.state))));
    root.replaceChildren(menus, plots, readout, notes, pinList, sliders, message, actions);
  } else {
    const caption = element("p", {}, element("em", {}, LANDING_CAPTIONS[LANDING.mode]));
    root.replaceChildren(plots, readout, notes, sliders, message, caption, onward);
  }

  function shownPanels() {
    if (current.dose) return full ? ["time", "dose"] : ["dose"];
    return full ? ["time", "phase"] : ["time"];
  }

  // An axis holds still while its curves fit, so that a change shows as movement.
  function fitAxis(axis) {
    const needed = Math.max(...[current, ...pins].map((each) => each[axis]?.reach ?? 0));
    const end = axisEnds[axis] ?? 0;
    if (needed === 0) axisEnds[axis] = end || 100;
    else if (needed > end || needed < end / 4) {
      axisEnds[axis] = Math.min(Number((needed * 1.3).toPrecision(2)), tcpTreatment.LAST_DAY);
    }
    return axisEnds[axis];
  }

  function draw(name) {
    if (name === "phase") return panels.phase.draw(current.state);
    const end = fitAxis(name);
    const { curve, point } = current[name];
    const pinned = pins.map((pin) => pin[name]?.curve(end));
    panels[name].draw({ curve: curve(end), pinned, point, target: current.state.target });
  }

  function showNumbers(shown) {
    const numbers = { ...current.dose?.numbers(), ...(shown.includes("time") && current.time.numbers()) };
    readout.replaceChildren(...Object.entries(numbers).map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value))));
  }

  function showPins() {
    pinList.replaceChildren(...pins.map(({ state }, i) => {
      const differing = Object.keys(state).filter((name) => FIELDS[name].used(state) && state[name] !== current.state[name]);
      const text = differing.map((name) => inWords(name, tcpState.mixed(state)[name])).join("; ");
      const item = element("li", {}, `Pinned with ${text || "the same values as now"}`);
      item.style.borderColor = tcpPlots.PIN_COLOURS[i];
      return item;
    }));
  }

  function showNotes() {
    const sentences = tcpResults.cautions(current.state);
    const unused = tcpResults.unused();
    if (full && unused.length) sentences.push(`Used only in the chapters: ${unused.join(", ")}.`);
    notes.textContent = sentences.join(" ");
  }

  function update() {
    const { state } = current;
    const values = tcpState.mixed(state);
    const shown = shownPanels();
    for (const [name, { row, show }] of Object.entries(controls)) {
      show(values[name]);
      row.hidden = !FIELDS[name].used(state);
    }
    for (const [name, { box }] of Object.entries(panels)) box.hidden = !shown.includes(name);
    shown.forEach(draw);
    showNumbers(shown);
    showPins();
    showNotes();
    message.textContent = "";
    onward.href = `explorer.html${tcpState.toAddress(state)}`;
    clearTimeout(addressTimer); // browsers limit how often the address may change
    addressTimer = setTimeout(writeAddress, 150);
  }

  function writeAddress() {
    clearTimeout(addressTimer);
    if (full) history.replaceState(null, "", tcpState.toAddress(current.state) + location.hash);
  }

  // A link must not leave before a value is taken, and is in the address that Back returns to.
  function beforeLeaving({ target }) {
    if (!target.closest("a[href]")) return;
    root.querySelector("input:focus")?.blur();
    writeAddress();
  }

  function showAddressNotices({ problems, differences }) {
    const notices = [];
    if (problems.length) notices.push(`Ignored in the address: ${problems.slice(0, 5).join("; ")}.`);
    if (differences.length) {
      notices.push(`This link comes from another book, whose numbers may differ: ${differences.join("; ")}.`);
    }
    message.textContent = notices.join(" ");
  }

  update();
  showAddressNotices(opened);
  document.addEventListener("click", beforeLeaving, { capture: true });
  addEventListener("popstate", writeAddress); // Back within the page keeps the values
})();
