// What is shown for one state: its curves, its numbers and the words around them.
window.tcpResults = (() => {
  "use strict";
  const { LAST_DAY, totalDose, lastDay, sample, againstTime, againstDose } = tcpTreatment;
  const built = window.tcpBuiltWith;
  const DIGITS = 3;
  const POINTS = 240; // along an axis
  const UNSEEN = 2e-3; // a difference in TCP of less than a pixel
  const INSTANT = 1e-6; // days; a point this long before each fraction makes its step upright
  // Days. Fractions closer or longer than this need a repair half-time, as tcp_core warns too.
  const CLOSE_TOGETHER = 29.99 / 1440;
  const LONG_EXPOSURE = 60.01 / 1440;
  const ILLUSTRATIVE = { alpha_a: 0.487, beta_a: 0.055, alpha_q: 0.155, beta_q: 0.055 }; // the paper's

  const evenly = (end) => Array.from({ length: POINTS + 1 }, (_, i) => Number(((end * i) / POINTS).toPrecision(10)));
  const figure = (value, digits = DIGITS) => String(Number(value.toPrecision(digits))).replace("-", "−");
  const percent = (value) => `${figure(100 * value, 6)}%`;

  function chance(value) {
    if (value < 1e-6) return "below 10⁻⁶";
    return value > 0.999 ? "above 0.999" : figure(value);
  }

  function days(day) {
    if (day === Infinity) return "never";
    return Number.isNaN(day) ? "over a million" : figure(day);
  }

  // Solving is slow, and a pinned curve is asked for at every redraw.
  function remembered(solve) {
    const known = new Map();
    return (argument) => {
      if (!known.has(argument)) known.set(argument, solve(argument));
      return known.get(argument);
    };
  }

  function overTime(problem, target) {
    const { tumour, schedule } = problem;
    const { at, limit, daysTo } = againstTime(problem);

    // How long an axis the curve needs; 0 if any will do.
    function reach() {
      const end = schedule ? lastDay(schedule) + 2 : 0;
      if (limit < 1e-3 || limit - at(end) < 0.01 * limit) return end;
      const day = (share) => daysTo(share * limit, 2) || Infinity;
      // Near the phase boundary the last few percent take almost for ever.
      return Math.max(end, Math.min(day(0.99), 8 * day(0.5), LAST_DAY));
    }

    function curve(end, allowed) {
      const steps = (schedule?.days ?? []).flatMap((day, i) => [Math.max(day - INSTANT, 0), day + schedule.durations[i]]);
      const x = [...new Set([...evenly(end), ...steps])].sort((a, b) => a - b);
      return { x, y: sample(at, x, allowed) };
    }

    // A fraction on day 0 has been given by then, so its step up from 0 must be added.
    function drawn(end) {
      const { x, y } = curve(end, UNSEEN);
      return y[0] > 0 ? { x: [0, ...x], y: [0, ...y] } : { x, y };
    }

    function numbers() {
      const growth = tcpSolver.growthRate(tumour);
      return {
        [schedule ? "Untreated growth rate" : "Growth rate"]: `${figure(Math.abs(growth) < 1e-14 ? 0 : growth)} per day`,
        "Long-run TCP": !schedule && limit === 1 ? "1" : chance(limit), // after a course, 1 may be rounding
        "Days to 50%": days(daysTo(0.5, DIGITS)),
        [`Days to ${percent(target)}`]: days(daysTo(target, DIGITS)),
      };
    }

    return {
      reach: reach(),
      curve: remembered(drawn),
      exactCurve: (end) => curve(end, 0),
      numbers,
    };
  }

  function overDose(problem, target) {
    const response = againstDose(problem);
    const doseFor = remembered((level) => response.doseFor(level, DIGITS));
    const total = totalDose(problem.schedule);
    const count = problem.schedule.days.length;
    const point = { x: [total], y: [response.at(total)] };
    const gray = (dose) => (Number.isNaN(dose) ? "out of reach" : `${figure(dose)} Gy`);
    const curve = remembered((end) => ({ x: evenly(end), y: sample(response.at, evenly(end), UNSEEN) }));
    const numbers = () => ({
      [count === 1 ? "One fraction" : `${count} fractions`]: `${figure(total, 4)} Gy`,
      "TCP at the end": chance(point.y[0]),
      "Dose for 50%": gray(doseFor(0.5)),
      [`Dose for ${percent(target)}`]: gray(doseFor(target)),
    });
    return { reach: Math.max(total, doseFor(0.5) || 0, doseFor(target) || 0), point, curve, numbers };
  }

  // time and dose each have reach, curve(end) and numbers(). With constant rates, dose is null.
  function of(state) {
    const problem = tcpState.problem(state);
    const time = overTime(problem, state.target);
    const dose = problem.schedule && overDose(problem, state.target);
    return { state, time, dose };
  }

  function repairCautions({ tumour, schedule, halfTime }) {
    if (!schedule || halfTime !== null || tumour.beta_a + tumour.beta_q === 0) return [];
    const exposures = schedule.days
      .map((day, i) => ({ day, end: day + schedule.durations[i] }))
      .filter((_, i) => schedule.doses[i] > 0);
    const notes = [];
    if (exposures.some(({ day }, i) => i > 0 && day - exposures[i - 1].end < CLOSE_TOGETHER)) {
      notes.push("Some fractions are under half an hour apart: with no repair half-time, this understates the TCP.");
    }
    if (exposures.some(({ day, end }) => end - day > LONG_EXPOSURE)) {
      notes.push("An exposure lasts over an hour: with no repair half-time, this overstates the TCP.");
    }
    return notes;
  }

  function illustrative(state) {
    const names = Object.keys(ILLUSTRATIVE).filter((name) => state[name] === ILLUSTRATIVE[name]);
    if (state.mode !== "course" || names.length === 0) return [];
    const labels = names.map((name) => tcpFields.FIELDS[name].label.toLowerCase());
    return [`This TCP rests on illustrative default sensitivities, from prostate cell lines: ${labels.join(", ")}.`];
  }

  function idleRepopulation({ tumour, repopulation }) {
    if (!repopulation || tcpState.REPOPULATION_RATES.some((name) => repopulation.rates[name] !== tumour[name])) return [];
    return ["Repopulation changes nothing until you set a new μ, γ or f from then."];
  }

  // Sentences on what these curves rest on, and on whatever they leave out.
  function cautions(state) {
    const problem = tcpState.problem(state);
    const notes = [...idleRepopulation(problem), ...illustrative(state), ...repairCautions(problem)];
    if (state.mode === "constant" && (built.schedule || built.compare || built.repopulation_day !== null)) {
      notes.push("Courses and repopulation play no part at constant rates.");
    }
    if (built.drug) {
      notes.push(state.mode === "course" ? "Your drug is given with the course." : "Your drug is left out at constant rates.");
    }
    if (built.dvh) {
      const structure = built.structure ? ` for “${built.structure}”` : "";
      notes.push(`Your plan’s dose–volume histogram${structure} is not used here: every cell is treated alike, so this is not the plan’s TCP.`);
    }
    if (state.mode === "course" && built.alpha_spread > 0) {
      notes.push("This is one patient: the spread of α between patients is not used here.");
    }
    return notes;
  }

  // Names of the other values that the reader set, and that only the chapters use.
  function unused() {
    const covered = [...tcpState.PARAMETERS, "schedule", "compare", "drug", "dvh", "structure", "cell_density", "alpha_spread"];
    return window.tcpChanged.filter((name) => !covered.includes(name));
  }

  return { of, cautions, unused };
})();
