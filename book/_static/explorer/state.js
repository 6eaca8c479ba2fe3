// The explorer's values: their ranges, the address that shares them and the files that save them.
// Names and limits are those of `tcp-book params`.
window.tcpState = (() => {
  "use strict";
  const rate = (label, mode, top = 1000) => ({ label, mode, unit: "per day", max: 1000, least: 1e-9, log: [1e-3, top] });
  const cells = (label, mode) => ({ label, mode, unit: "cells", max: 1e11, whole: true, log: [1, 1e11] });
  const lq = (label, unit, max, top) => ({ label, unit, max, mode: "course", least: 1e-9, linear: [0, top, top / 1000] });
  const FIELDS = {
    mu: rate("Division μ", null, 10),
    gamma: rate("Waking γ", null, 10),
    f: { label: "Active newborns f", unit: "probability", max: 1, linear: [0, 1, 0.01] },
    death_a: rate("Active death Γa", "constant"),
    death_q: rate("Quiescent death Γq", "constant"),
    n_a: cells("Active at the start", "constant"),
    n_q: cells("Quiescent at the start", "constant"),
    fractions: { label: "Fractions", mode: "course", unit: "count", min: 1, max: 100, whole: true, linear: [1, 100, 1] },
    dose: { label: "Dose of each", mode: "course", unit: "Gy", min: 0.1, max: 30, linear: [0.1, 30, 0.1] },
    course_n_a: cells("Active at the start", "course"),
    course_n_q: cells("Quiescent at the start", "course"),
    alpha_a: lq("Active α", "per Gy", 10, 1),
    alpha_q: lq("Quiescent α", "per Gy", 10, 1),
    beta_a: lq("Active β", "per Gy²", 1, 0.2),
    beta_q: lq("Quiescent β", "per Gy²", 1, 0.2),
    course_death_a: rate("Other active death Γa", "course"),
    course_death_q: rate("Other quiescent death Γq", "course"),
  };
  const CHOICES = { mode: ["constant", "course"], weekdays: ["yes", "no"] };
  const NOT_PARAMETERS = ["fractions", "dose"];

  const built = Object.fromEntries(Object.keys(FIELDS).map((name) => [name, window.tcpBuiltWith[name]]));
  const INITIAL = { ...built, mode: "constant", weekdays: "yes", fractions: 35, dose: 2 };

  const paper = { mode: "constant", mu: 0.065, gamma: 0.047, f: 0.5, death_a: 1.5, death_q: 0.4, n_a: 100, n_q: 100 };
  const low = { ...paper, death_a: 0.08, death_q: 0.1 };
  // The last of each list is shown, and the others are pinned.
  const PRESETS = {
    "This book’s values": [INITIAL],
    "Figure 1: on the boundary": [{ ...paper, gamma: 0.05, death_a: 0.0325, death_q: 0.05 }],
    "Figure 2: on the boundary": [{ ...paper, f: 1, mu: 1.5 }],
    "Figure 3": [paper],
    "Figure 4": [{ ...paper, f: 0 }, { ...paper, f: 1 }],
    "Figure 5": [{ ...low, f: 0 }, { ...low, f: 1 }],
  };

  const short = (value) => (value >= 1e6 ? value.toExponential().replace("+", "") : String(value));

  // Returns a copy of state with one value changed, or throws an Error that names the cause.
  function withValue(state, name, text) {
    if (Object.hasOwn(CHOICES, name)) {
      if (!CHOICES[name].includes(text)) throw new Error(`${name} must be ${CHOICES[name].join(" or ")}`);
      return { ...state, [name]: text };
    }
    const { min = 0, max, least = 0, whole } = FIELDS[name];
    const value = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
    if (!(value >= min && value <= max) || (value > 0 && value < least) || (whole && value % 1)) {
      const range = least ? `0, or from ${least} to ${max}` : `from ${min} to ${short(max)}`;
      const hint = text.includes(",") ? " (write 0.5 or 1000, with no comma)" : "";
      throw new Error(`${name} must be ${whole ? "a whole number " : ""}${range}, not “${text.slice(0, 40)}”${hint}`);
    }
    return { ...state, [name]: value };
  }

  function checked(state) {
    if (state.n_a + state.n_q === 0 || state.course_n_a + state.course_n_q === 0) {
      throw new Error("there must be at least one cell");
    }
    return state;
  }

  function fromAddress(search) {
    let state = INITIAL;
    const problems = [];
    for (const [name, text] of new URLSearchParams(search)) {
      try {
        if (Object.hasOwn(INITIAL, name)) state = withValue(state, name, text);
        else if (name !== "highlight") problems.push(`“${name.slice(0, 40)}” is not a parameter`);
      } catch (error) {
        problems.push(error.message);
      }
    }
    try {
      return { state: checked(state), problems };
    } catch (error) {
      return { state: INITIAL, problems: [error.message] };
    }
  }

  const inUse = ({ mode }, name) => ((name === "weekdays" ? "course" : FIELDS[name]?.mode) ?? mode) === mode;

  // Every value in use is written out, so a link means the same on a book built with other values.
  function toAddress(state) {
    const names = Object.keys(state).filter((name) => inUse(state, name) || state[name] !== INITIAL[name]);
    return `?${new URLSearchParams(names.map((name) => [name, state[name]]))}`;
  }

  function fractionDays({ fractions, weekdays }) {
    return Array.from({ length: fractions }, (_, i) => i + (weekdays === "yes" ? 2 * Math.floor(i / 5) : 0));
  }

  // The tumour and the course, as the solver takes them.
  function problem(state) {
    if (state.mode === "constant") return { tumour: state, course: [] };
    const own = Object.fromEntries(["n_a", "n_q", "death_a", "death_q"].map((name) => [name, state[`course_${name}`]]));
    const kill = (kind) => state[`alpha_${kind}`] * state.dose + state[`beta_${kind}`] * state.dose ** 2;
    const course = fractionDays(state).map((day) => ({ day, kill_a: kill("a"), kill_q: kill("q") }));
    return { tumour: { ...state, ...own }, course };
  }

  function parameterFile(state) {
    const names = Object.keys(FIELDS).filter((name) => !NOT_PARAMETERS.includes(name));
    const lines = ["# tcp-book build -f parameters.yml", ...names.map((name) => `${name}: ${state[name]}`)];
    if (state.mode === "course") {
      const days = fractionDays(state);
      lines.push("schedule:", `  days: [${days.join(", ")}]`, `  doses: [${days.map(() => state.dose).join(", ")}]`);
    }
    return `${lines.join("\n")}\n`;
  }

  return { FIELDS, PRESETS, short, withValue, checked, fromAddress, inUse, toAddress, problem, parameterFile };
})();
