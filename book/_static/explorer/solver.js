// The backward equations of Chapter 3. A browser test holds this file to tcp_core within 1e-6.
// A tumour is {mu, gamma, f, death_a, death_q, n_a, n_q}; a course is [{day, kill_a, kill_q}],
// in order of day, where each kill is -log of the surviving fraction.
window.tcpSolver = (() => {
  "use strict";
  const ORDER = 7, TOLERANCE = 1e-10, LAST_DAY = 1e6;

  function meanMatrix({ mu, gamma, f, death_a, death_q }) {
    return { aa: mu * (2 * f - 1) - death_a, aq: 2 * mu * (1 - f), qa: gamma, qq: -gamma - death_q };
  }

  function growthRate(tumour) {
    const { aa, aq, qa, qq } = meanMatrix(tumour);
    const centre = (aa + qq) / 2, radius = Math.hypot((aa - qq) / 2, Math.sqrt(aq * qa));
    return centre >= 0 ? centre + radius : (aa * qq - aq * qa) / (centre - radius);
  }

  // The chances (y_a, y_q) that a line never ends.
  function finalSurvival({ mu, gamma, f, death_a, death_q }) {
    if (gamma + death_q === 0) {
      const total = mu + death_a, root = Math.sqrt(Math.max(total ** 2 - 4 * mu * f * f * death_a, 0));
      return [total ? 1 - (2 * death_a) / (total + root) : 1, 1];
    }
    const wakes = gamma / (gamma + death_q), kappa = f + (1 - f) * wakes;
    const gain = mu * (2 * kappa - 1) - death_a;
    const active = mu + death_a === 0 ? 1 : gain > 0 ? gain / (mu * kappa ** 2) : 0;
    return [active, wakes * active];
  }

  function control({ n_a, n_q }, [active, quiescent]) {
    const log = (cells, y) => (cells ? cells * Math.log1p(-Math.min(Math.max(y, 0), 1)) : 0);
    return Math.exp(log(n_a, active) + log(n_q, quiescent));
  }

  // Returns advance(y, days). It extrapolates linearly implicit Euler steps, which suits stiff rates.
  function integrator(tumour) {
    const { mu, f } = tumour, growth = growthRate(tumour), floor = growth > 0 ? 1e-280 : 1e-15;
    let { aa, aq, qa, qq } = meanMatrix(tumour), ratio = 0;
    const firstStep = 0.1 / (mu + qa + tumour.death_a + tumour.death_q + 1e-9);
    // Near the boundary, follow z = y_q - ratio * y_a, so that large terms do not cancel.
    if (Math.abs(growth) < 1e-3 * Math.min(-aa, -qq)) {
      ratio = qa / (growth - qq);
      [aa, qa, qq] = [growth, 0, qq - ratio * aq];
    }
    const mixA = f + (1 - f) * ratio, mixZ = 1 - f;

    function euler(y, z, step, count) {
      const h = step / count, bend = 2 * mu * (mixA * y + mixZ * z);
      const a = 1 - h * (aa - bend * mixA), b = -h * (aq - bend * mixZ);
      const c = -h * (qa + ratio * bend * mixA), d = 1 - h * (qq + ratio * bend * mixZ);
      const scale = h / (a * d - b * c);
      for (let i = 0; i < count; i++) {
        const both = mu * (mixA * y + mixZ * z) ** 2;
        const p = aa * y + aq * z - both, q = qa * y + qq * z + ratio * both;
        y += scale * (d * p - b * q);
        z += scale * (a * q - c * p);
      }
      return [y, z];
    }

    return ([y, quiescent], days) => {
      let z = quiescent - ratio * y, step = firstStep;
      for (let done = 0; done < days; ) {
        const trial = Math.min(step, days - done), ys = [], zs = [];
        for (let n = 1; n <= ORDER; n++) {
          [ys[n - 1], zs[n - 1]] = euler(y, z, trial, n);
          for (let k = n - 1; k > 0; k--) {
            ys[k - 1] = ys[k] + ((ys[k] - ys[k - 1]) * k) / (n - k);
            zs[k - 1] = zs[k] + ((zs[k] - zs[k - 1]) * k) / (n - k);
          }
        }
        const error = Math.max(
          Math.abs(ys[0] - ys[1]) / (Math.abs(ys[0]) + floor),
          Math.abs(zs[0] - zs[1]) / (Math.abs(zs[0]) + ratio * Math.abs(ys[0]) + floor),
        );
        if (error <= TOLERANCE) [y, z, done] = [ys[0], zs[0], trial < step ? days : done + trial];
        step = trial * (Math.min(5, Math.max(0.1, 0.8 * (TOLERANCE / error) ** (1 / ORDER))) || 0.1);
      }
      return [y, z + ratio * y];
    };
  }

  function sweepBack(advance, course, y, day) {
    for (const fraction of course.filter((each) => each.day <= day).reverse()) {
      y = advance(y, day - fraction.day);
      y = [y[0] * Math.exp(-fraction.kill_a), y[1] * Math.exp(-fraction.kill_q)];
      day = fraction.day;
    }
    return advance(y, day);
  }

  // The TCP at increasing times.
  function curve(tumour, times, course = []) {
    const advance = integrator(tumour);
    if (course.length) return times.map((t) => control(tumour, sweepBack(advance, course, [1, 1], t)));
    let y = [1, 1];
    return times.map((t, i) => control(tumour, (y = advance(y, t - (times[i - 1] ?? 0)))));
  }

  function limit(tumour, course = []) {
    const end = course.at(-1)?.day ?? 0;
    return control(tumour, sweepBack(integrator(tumour), course, finalSurvival(tumour), end));
  }

  // The first day with a TCP of at least target: Infinity if never, NaN if after LAST_DAY.
  function daysTo(tumour, target, course = []) {
    if (limit(tumour, course) < target) return Infinity;
    const advance = integrator(tumour);
    let low = 0, high = 1e-3, atLow = [1, 1];
    const at = (t) => (course.length ? sweepBack(advance, course, [1, 1], t) : advance(atLow, t - low));
    const passIfShort = (t) => {
      const y = at(t), short = control(tumour, y) < target;
      if (short) [low, atLow] = [t, y];
      return short;
    };
    if (!passIfShort(0)) return 0;
    for (; passIfShort(high); high = Math.min(4 * high, LAST_DAY)) if (high === LAST_DAY) return NaN;
    while (high - low > 1e-9 * high) {
      const middle = (low + high) / 2;
      if (!passIfShort(middle)) high = middle;
    }
    return high;
  }

  return { LAST_DAY, growthRate, curve, limit, daysTo };
})();
