// A state holds one value for each field. Here it is opened, changed, shared, solved for and saved.
window.tcpState = (() => {
  "use strict";
  const { OWN, REGULAR, SCHEDULES, NUMBERS, FIELDS, asText, parse } = tcpFields;
  const built = window.tcpBuiltWith;
  const PARAMETERS = Object.keys(NUMBERS).filter((name) => name in built);
  const REPOPULATION_RATES = ["mu", "gamma", "f"];
  // An address's fingerprints, and what mail, search and social sites add to it. Other names may be slips.
  const NOT_VALUES = /^(drug|doses|highlight|ref|source|si|igshid|trk|mkt_tok)$|^(utm_|mc_|mtm_|pk_|_ga|_gl|_hs)|clid$/i;
  const largestDose = (duration) => (duration >= 1 ? 200 : 100); // Gy in one fraction, as in `tcp-book`

  const gaveCourse = Boolean(built.schedule || built.compare);
  const aboutRadiation = ["dvh", "repair_half_time", "repopulation_day", "drug"].some((name) => built[name] !== null);
  const INITIAL = {
    mode: gaveCourse || aboutRadiation ? "course" : "constant",
    course: built.schedule ? OWN : REGULAR,
    weekdays: "yes", fractions: 35, dose: 2, dose_percent: 100, mix: "given",
    ...Object.fromEntries(PARAMETERS.map((name) => [name, built[name] === "inf" ? Infinity : built[name]])),
  };
  // The landing page's figure shows a course only if that page quotes one.
  const LANDING = { ...INITIAL, mode: gaveCourse ? "course" : "constant" };

  const paper = { mode: "constant", mix: "given", mu: 0.065, gamma: 0.047, f: 0.5, death_a: 1.5, death_q: 0.4, n_a: 100, n_q: 100 };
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

  const countNames = ({ mode }) => (mode === "course" ? ["course_n_a", "course_n_q"] : ["n_a", "n_q"]);

  // The same state with its cells shared out, if it asks for the stable mix of the untreated tumour.
  function mixed(state) {
    if (state.mix === "given") return state;
    const [death_a, death_q] = state.mode === "course" ? [state.course_death_a, state.course_death_q] : [0, 0];
    const [active, quiescent] = countNames(state);
    const total = state[active] + state[quiescent];
    const share = tcpSolver.stableMix({ ...state, death_a, death_q });
    if (share === null) throw new Error("there would be no stable mix, as no cell changes type and both types grow alike");
    const count = Math.round(total * share);
    return { ...state, [active]: count, [quiescent]: total - count };
  }

  function scheduleOf({ course, fractions, dose, weekdays, dose_percent }) {
    if (course !== REGULAR) {
      const schedule = SCHEDULES[course];
      if (dose_percent === 100) return schedule;
      return { ...schedule, doses: schedule.doses.map((each) => Number(((each * dose_percent) / 100).toPrecision(12))) };
    }
    const days = Array.from({ length: fractions }, (_, i) => i + (weekdays === "yes" ? 2 * Math.floor(i / 5) : 0));
    return { days, doses: days.map(() => dose), durations: days.map(() => 0) };
  }

  // Refuses what `tcp-book` would refuse, so that every download can be built.
  function checked(state) {
    if (state.n_a + state.n_q === 0 || state.course_n_a + state.course_n_q === 0) {
      throw new Error("there must be at least one cell");
    }
    if (countNames(state).some((name) => mixed(state)[name] > NUMBERS[name].max)) {
      throw new Error(`the stable mix would have more than ${asText(NUMBERS.n_a.max)} cells of one kind`);
    }
    const { doses, durations } = scheduleOf(state);
    for (const [i, dose] of doses.entries()) {
      const most = largestDose(durations[i]);
      if (dose > most) throw new Error(`a fraction would be above ${most} Gy`);
    }
    return state;
  }

  // A copy of state with one value changed. Throws an Error that names the cause if it cannot be.
  function withValue(state, name, text) {
    if (countNames(state).includes(name)) state = { ...mixed(state), mix: "given" };
    if (name === "course") state = { ...state, dose_percent: 100 };
    return checked({ ...state, [name]: parse(name, text) });
  }

  // A short stand-in for a value that is too long for an address.
  function fingerprint(value) {
    if (!value) return "none";
    let hash = 0;
    for (const character of JSON.stringify(value)) hash = (31 * hash + character.codePointAt(0)) % 2 ** 32;
    return hash.toString(36);
  }

  // What the numbers rest on that comes from the book, and not from the address.
  function fromTheBook({ mode, course }) {
    if (mode !== "course") return {};
    return { drug: fingerprint(built.drug), ...(course !== REGULAR && { doses: fingerprint(SCHEDULES[course]) }) };
  }

  // How this book differs from the one in which an address was made.
  function differences(given, state) {
    const here = fromTheBook(state);
    const differs = (name) => name in here && given.has(name) && given.get(name) !== here[name];
    const found = [];
    if (differs("drug")) {
      if (!built.drug) found.push("it had a drug, and this book has none");
      else found.push(given.get("drug") === "none" ? "it had no drug, and this book has one" : "it had another drug");
    }
    if (differs("doses") && given.get("course") === state.course) found.push(`its “${state.course}” was another course`);
    return found;
  }

  function fromAddress(search) {
    const given = new URLSearchParams(search);
    const state = { ...INITIAL };
    const problems = [];
    // An address that spells out fractions, and names no course, describes the whole treatment.
    if (!given.has("course") && ["fractions", "dose", "weekdays"].some((name) => given.has(name))) {
      Object.assign(state, { course: REGULAR, repair_half_time: null, repopulation_day: null });
    }
    for (const [name, text] of given) {
      try {
        if (Object.hasOwn(FIELDS, name)) state[name] = parse(name, text);
        else if (!NOT_VALUES.test(name)) problems.push(`“${name.slice(0, 40)}” is not a parameter`);
      } catch (error) {
        problems.push(error.message);
      }
    }
    try {
      return { state: checked(state), problems, differences: differences(given, state) };
    } catch (error) {
      return { state: INITIAL, problems: [`all of it, since ${error.message}`], differences: [] };
    }
  }

  // Every value in use is written out, so a link means the same on a book built with other values.
  function toAddress(state) {
    const wanted = (name) => name === "course" || FIELDS[name].used(state) || state[name] !== INITIAL[name];
    const names = Object.keys(state).filter(wanted);
    const values = Object.fromEntries(names.map((name) => [name, asText(state[name])]));
    return `?${new URLSearchParams({ ...values, ...fromTheBook(state) })}`;
  }

  // The state as tcpTreatment takes it.
  function problem(given) {
    const state = mixed(given);
    if (state.mode === "constant") return { tumour: state, schedule: null, halfTime: null, repopulation: null, drug: null };
    const tumour = { ...state };
    for (const name of ["n_a", "n_q", "death_a", "death_q"]) tumour[name] = state[`course_${name}`];
    const rates = { ...tumour };
    for (const name of REPOPULATION_RATES) rates[name] = state[`repopulation_${name}`] ?? state[name];
    const repopulation = state.repopulation_day === null ? null : { day: state.repopulation_day, rates };
    return { tumour, schedule: scheduleOf(state), halfTime: state.repair_half_time, repopulation, drug: built.drug };
  }

  // Everything that the book was built with, under the changes made here. JSON is valid YAML.
  function parameterFile(state) {
    const values = { ...built };
    const set = mixed(state);
    for (const name of PARAMETERS) values[name] = set[name];
    if (values.repair_half_time === Infinity) values.repair_half_time = "inf";
    // A density fixes the two counts, so `tcp-book` refuses it beside any others.
    const fromDensity = ["mu", "gamma", "f", "course_n_a", "course_n_q"];
    if (fromDensity.some((name) => values[name] !== built[name])) values.cell_density = null;

    const rateNames = REPOPULATION_RATES.map((name) => `repopulation_${name}`);
    if (values.repopulation_day === null || rateNames.every((name) => values[name] === null)) {
      for (const name of ["repopulation_day", ...rateNames]) values[name] = null;
    }

    const notes = [];
    if (JSON.stringify(scheduleOf(state)) !== JSON.stringify(scheduleOf(INITIAL))) {
      values.schedule = scheduleOf(state);
      if (built.schedule) notes.push("# The book was built with this course:", `# schedule: ${JSON.stringify(built.schedule)}`);
    }
    const lines = Object.entries(values).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    return ["# tcp-book build -f parameters.yml", ...lines, ...notes, ""].join("\n");
  }

  return { PARAMETERS, REPOPULATION_RATES, LANDING, PRESETS, mixed, withValue, fromAddress, toAddress, problem, parameterFile };
})();
