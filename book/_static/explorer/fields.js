// The values that can be set, with their ranges. Names and limits are those of `tcp-book params`.
window.tcpFields = (() => {
  "use strict";
  const built = window.tcpBuiltWith;
  const OWN = "Your schedule";
  const REGULAR = "Equal daily fractions";
  const SCHEDULES = { ...(built.schedule && { [OWN]: built.schedule }), ...built.compare, ...window.tcpPublished };
  if (REGULAR in SCHEDULES) SCHEDULES[`${REGULAR} (yours)`] = SCHEDULES[REGULAR]; // a reader may choose any name

  // When a field is in use.
  const always = () => true;
  const constant = (state) => state.mode === "constant";
  const course = (state) => state.mode === "course";
  const regular = (state) => course(state) && state.course === REGULAR;
  const named = (state) => course(state) && state.course !== REGULAR;
  const repopulating = (state) => course(state) && state.repopulation_day !== null;

  // A slider covers log: [low, high] or linear: [low, high, step]. A typed value may be anything from
  // min to max, but not between 0 and least. A field that may be empty says what that means in unset.
  const rate = (label, used, top = 1000) => ({ label, used, unit: "per day", max: 1000, least: 1e-9, log: [1e-3, top] });
  const chance = (label, used) => ({ label, used, unit: "probability", max: 1, linear: [0, 1, 0.01] });
  const cells = (label, used) => ({ label, used, unit: "cells", max: 1e11, whole: true, log: [1, 1e11] });
  const lq = (label, unit, max, top) => ({ label, used: course, unit, max, least: 1e-9, linear: [0, top, top / 1000] });
  const NUMBERS = {
    fractions: { label: "Fractions", used: regular, unit: "count", min: 1, max: 100, whole: true, linear: [1, 100, 1] },
    dose: { label: "Dose of each", used: regular, unit: "Gy", min: 0.1, max: 30, linear: [0.1, 30, 0.1] },
    dose_percent: { label: "Dose", used: named, unit: "% of prescribed", min: 1, max: 1000, linear: [50, 150, 1] },
    mu: rate("Division μ", always, 10),
    gamma: rate("Waking γ", always, 10),
    f: chance("Active newborns f", always),
    death_a: rate("Active death Γa", constant),
    death_q: rate("Quiescent death Γq", constant),
    n_a: cells("Active at the start", constant),
    n_q: cells("Quiescent at the start", constant),
    course_n_a: cells("Active at the start", course),
    course_n_q: cells("Quiescent at the start", course),
    alpha_a: lq("Active α", "per Gy", 10, 1),
    alpha_q: lq("Quiescent α", "per Gy", 10, 1),
    beta_a: lq("Active β", "per Gy²", 1, 0.2),
    beta_q: lq("Quiescent β", "per Gy²", 1, 0.2),
    course_death_a: rate("Other active death Γa", course, 1),
    course_death_q: rate("Other quiescent death Γq", course, 1),
    target: { ...chance("Target TCP", always), min: 0.01, max: 0.9999, linear: [0.01, 0.99, 0.01] },
    repair_half_time: {
      label: "Repair half-time", used: course, unit: "days", min: 1e-3, max: 1e6, log: [1e-3, 10],
      unset: "none", infinite: true,
    },
    repopulation_day: { label: "Repopulation from", used: course, unit: "day", max: 1000, linear: [0, 60, 1], unset: "never" },
    repopulation_mu: { ...rate("Division μ from then", repopulating, 10), unset: "same" },
    repopulation_gamma: { ...rate("Waking γ from then", repopulating, 10), unset: "same" },
    repopulation_f: { ...chance("f from then", repopulating), unset: "same" },
  };

  const courseNames = Object.fromEntries([REGULAR, ...Object.keys(SCHEDULES)].map((name) => [name, name]));
  const MENUS = {
    mode: { label: "Treatment", used: always, choices: { constant: "Constant rates", course: "Fractionated course" } },
    course: { label: "Course", used: course, choices: courseNames },
    weekdays: { label: "Given on", used: regular, choices: { yes: "Weekdays", no: "Every day" } },
    mix: { label: "Starting mix", used: always, choices: { given: "As set below", stable: "Stable mix" } },
  };
  const FIELDS = { ...NUMBERS, ...MENUS };

  // A value as it is typed.
  function asText(value) {
    if (value === null) return "";
    if (value === Infinity) return "inf";
    return value >= 1e6 ? value.toExponential().replace("+", "") : String(value);
  }

  // A value in the words of its control.
  function inWords(name, value) {
    const { label, choices, unset, unit } = FIELDS[name];
    if (choices) return `${label}: ${choices[value]}`;
    if (value === null) return `${label}: ${unset}`;
    if (unit === "day") return `${label}: day ${value}`;
    return `${label}: ${asText(value)}${["probability", "count"].includes(unit) ? "" : ` ${unit}`}`;
  }

  // The value that a text stands for. Throws an Error that names the cause if there is none.
  function parse(name, text) {
    const { label, choices, unset, infinite, min = 0, max, least = 0, whole } = FIELDS[name];
    const refusal = (allowed, hint = "") => new Error(`${label} must be ${allowed}, not “${text.slice(0, 40)}”${hint}`);
    if (choices) {
      const both = ([value, words]) => `“${value}” (${words})`; // only an address can get a choice wrong
      if (Object.hasOwn(choices, text)) return text;
      throw refusal(name === "course" ? "one that this book offers" : Object.entries(choices).map(both).join(" or "));
    }
    const word = text.trim().toLowerCase();
    if (unset && ["", "null", "none", unset].includes(word)) return null;
    if (infinite && word === "inf") return Infinity;
    const value = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(word) ? Number(word) : NaN;
    const inRange = value >= min && value <= max && !(value > 0 && value < least);
    if (inRange && !(whole && value % 1)) return value;
    const range = least ? `0, or from ${least} to ${max}` : `from ${min} to ${asText(max)}`;
    throw refusal(
      `${whole ? "a whole number " : ""}${range}${infinite ? ", or inf" : ""}${unset ? ", or empty" : ""}`,
      text.includes(",") ? " (write 0.5 or 1000, with no comma)" : "",
    );
  }

  return { OWN, REGULAR, SCHEDULES, NUMBERS, MENUS, FIELDS, asText, inWords, parse };
})();
