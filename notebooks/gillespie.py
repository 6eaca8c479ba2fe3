# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Validation by simulation
#
# The final-value method rests on several steps of calculus. Is it right? The most direct test uses
# none of them: play out the six reactions at random, many times over, and count the tumours that
# die.
#
# Following Section 4 of the paper, we simulate, draw its Figure 3, and then ask how close two
# correct methods *should* be.

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
death_a = 1.5  # death rate of active cells (1/day)
death_q = 0.4  # death rate of quiescent cells (1/day)
n_a = 100  # active at time 0 (cells)
n_q = 100  # quiescent at time 0 (cells)
t_max = None  # end of the time axis; None fits it to the curves (days)
runs = 100_000  # simulated tumours (runs)
seed = 2014  # seed of the simulations (whole number)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, describe, num, say, show

begin(globals())

# %% [markdown]
# ## One event at a time
#
# The algorithm of {cite:t}`gillespie1977` is exact: it has no time step. Number the reactions in
# {eq}`reactions` from 1 to 6. Let $L_r$ be the rate of reaction $r$ times the number of cells that
# can undergo it, and let $L$ be the sum of the six. Then repeat:
#
# 1. Draw two independent numbers $p_1$ and $p_2$, uniform between 0 and 1.
# 2. Move the clock on by $-\ln p_1 / L$, an exponential wait with mean $1/L$. Stop if it passes
#    the last day.
# 3. Carry out the first reaction $r$ for which $L_1 + \dots + L_r > p_2 L$. Each is thus chosen
#    with probability $L_r / L$.
# 4. If *both* compartments are empty, note the time and stop. Otherwise recompute the $L_r$.
#
# Steps 3 and 4 differ from the paper's steps 6 and 8 [as printed](../book/slips.ipynb). After $M$
# runs, with extinction times $T_1, \dots, T_M$, the estimate is the share that are over by time
# $t$ (the paper's Eq. 21):
#
# $$
# \widehat{\text{TCP}}(t) = \frac{\#\{k : T_k \le t\}}{M} .
# $$ (estimate)

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
trial = scales.affordable(model, n_a, n_q, runs, t_max)
cells, times = (trial.n_a, trial.n_q), trial.times

simulated = tc.simulate(model, *cells, runs=runs, t_max=times[-1], rng=seed, progress=False)
exact = tc.tcp(model, times, *cells)

# %% tags=["remove-input"]
say(trial.note)

# %% tags=["hide-input"]
estimate, nine = simulated.tcp(times), slice(None, None, 25)
ax = plots.tcp_axes(times, max(exact.max(), estimate.max()))
ax.plot(times, exact, **plots.f_style(f) | {"label": "final-value method"})
ax.plot(times[nine], estimate[nine], "o", color=plots.INK, clip_on=False, label="simulation")
if times[0] == 0:
    ax.set_xticks(times[nine])
plots.legend_above(ax)
show(
    "paper_figure_3",
    caption=f"""**After the paper's Figure 3.** The TCP of {cells[0]:,} + {cells[1]:,} cells by the
    final-value method and from {runs:,} simulated tumours; {describe(model)}."""
    + " The paper does not state its $f$ for this figure." * (model == tc.Model()),
    alt="""Tumour control probability against time as a line, with nine simulated points over
    it.""",
    data={"time (days)": times, "final-value TCP": exact, "simulated TCP": estimate},
)

# %% [markdown]
# ## The differences are sampling noise
#
# Agreement by eye is weak evidence. We can do better, because we know how large the differences
# should be. At one time, the count in {eq}`estimate` is binomial, so the estimate has the standard
# error
#
# $$
# \sigma(t) = \sqrt{\frac{\text{TCP}(t)\,\big[1 - \text{TCP}(t)\big]}{M}} .
# $$ (standard-error)
#
# A curve examined at many times will stray past $2\sigma$ somewhere quite often. For the whole
# curve we use the Dvoretzky–Kiefer–Wolfowitz (DKW) inequality {cite:p}`massart1990`. With
# probability at least $1 - \delta$, the estimate is *nowhere* further from the truth than
#
# $$
# w = \sqrt{\frac{\ln(2/\delta)}{2M}} .
# $$ (dkw)

# %%
residual = simulated.tcp(times) - exact
sigma = np.sqrt(exact * (1 - exact) / runs)
half_width = simulated.half_width(confidence=0.95)

# %% tags=["hide-input"]
_, ax = plt.subplots()
ax.fill_between(times, -2 * sigma, 2 * sigma, color=plots.SHADE, label=r"$\pm 2\sigma$")
ax.hlines([-half_width, half_width], times[0], times[-1], plots.RED, "--", label="95% DKW band")
ax.plot(times, residual, color=plots.INK, lw=1.4, label="residual")
plots.time_axis(ax, times)
ax.set(ylabel="simulated − final-value TCP")
plots.legend_above(ax)
show(
    "residuals",
    caption=f"""The difference between the two methods in {{numref}}`fig-paper_figure_3`, for
    {runs:,} runs, with the two measures of sampling noise.""",
    alt="""The residual against time, with a shaded band of two standard errors and two dashed
    limits.""",
    data={"time (days)": times, "residual": residual.round(9), "standard error": sigma.round(9)},
)

# %% tags=["remove-input"]
largest = abs(residual).max()
rms, predicted = (np.sqrt(np.mean(values[nine] ** 2)) for values in (residual, sigma))
say(
    f"The largest residual is {num(largest, 2)}, which is",
    f"inside the band of ± {num(half_width, 2)}."
    if largest <= half_width
    else f"""outside the band of ± {num(half_width, 2)}. That happens for up to one seed in
    twenty; if it persists with other seeds, something is wrong.""",
    f"""Over the nine points of {{numref}}`fig-paper_figure_3`, the root-mean-square (RMS)
    difference is {num(rms, 2)}, and {{eq}}`standard-error` predicts about
    {num(predicted, 2)}.""",
    "No run can die out at these rates, so the agreement tests little." * bool(exact[-1] == 0),
    simulation_rms=rms,
    simulation_rms_predicted=predicted,
)

# %% [markdown]
# For the paper's own values, it reports an RMS difference of 0.022.
# [What reproduces](../book/reproduces.ipynb) compares that with ours.
#
# ## The error falls like $1/\sqrt{M}$
#
# A small bias could hide in the noise. It would show once the noise is smaller still, as a floor
# under the error. So we make many more runs, cut them into batches of $M$, and measure the RMS
# difference for each batch size.

# %%
events = tc.expected_events(model, *cells, t_max=times[-1])
most = 10 ** int(np.log10(np.clip(2.5e9 / (events + 1), 1e3, min(max(100 * runs, 1e3), 1e7))))
many = tc.simulate(model, *cells, most, times[-1], rng=seed + 1, max_events=1e12, progress=False)


def rms_error(size):
    batches = many.extinction_times[: 200 * size].reshape(-1, size)
    estimates = np.array([(batches <= t).mean(axis=1) for t in times[nine]])
    return np.sqrt(np.mean((estimates.T - exact[nine]) ** 2))


# %% tags=["hide-input"]
sizes = 10 ** np.arange(1, round(np.log10(most)) + 1)
errors = np.array([rms_error(size) for size in sizes])
theory = predicted * np.sqrt(runs / sizes)
_, ax = plt.subplots()
ax.plot(sizes, theory, color=plots.GREY, label=r"sampling noise, $\propto 1/\sqrt{M}$")
ax.plot(sizes, errors, "o", color=plots.INK, label="measured")
ax.set(xscale="log", yscale="log" if predicted > 0 else "linear")
ax.set(xlabel="batch size $M$ (runs)", ylabel="RMS difference in TCP")
plots.legend_above(ax)
show(
    "convergence",
    caption=f"""The RMS difference between the methods against the number of runs, from {most:,}
    runs in all. Each point averages up to 200 batches; the last is a single batch, and scatters
    most. The line is {{eq}}`standard-error`, with nothing fitted.""",
    alt="""The measured RMS difference against batch size, beside the line that sampling noise
    predicts.""",
    data={"runs in a batch": sizes, "measured RMS": errors, "predicted RMS": theory},
)

# %% tags=["remove-input"]
gap, allowed = abs(many.tcp(times) - exact).max(), many.half_width()
say(
    f"With all {most:,} runs, the largest difference at any plotted time is {num(gap, 2)},",
    f"{'inside' if gap <= allowed else 'outside'} the 95% band of ± {num(allowed, 2)}.",
    f"With that confidence, any systematic difference is below {num(gap + allowed, 2)}.",
    largest_gap_many_runs=gap,
)

# %% [markdown]
# ## What to take away
#
# - The simulation and the final-value method share nothing but the six reactions, so each checks
#   the other.
# - Judge their agreement against sampling noise, which is known in advance.
# - One more digit costs a hundred times the runs, and each run costs more for a larger tumour. Use
#   simulation to validate, and `tc.tcp` to compute.
#
# ## Exercises
#
# **Exercise 1.** How many runs pin the whole curve to within 0.001, with 95% confidence? How many
# events would that take for $10^9$ cells?

# %% tags=["hide-cell"]
needed = int(np.ceil(np.log(2 / 0.05) / (2 * 0.001**2)))
each = tc.expected_events(model, 5e8, 5e8, t_max=times[-1])
say(
    f"""Solving {{eq}}`dkw` for $M$ gives {needed:,} runs, whatever the tumour. Up to day
    {num(times[-1])}, one run of $10^9$ cells has about {num(each, 2)} events, which makes
    {num(needed * each, 2)} in all."""
)

# %% [markdown]
# **Exercise 2.** Test the band itself. Cut the large ensemble into batches of 100 runs, and count
# the batches that stay inside their own 95% band at every plotted time.

# %% tags=["hide-cell"]
batches = many.extinction_times[:100_000].reshape(-1, 100)
gaps = abs((batches[:, :, None] <= times).mean(axis=1) - exact).max(axis=1)
inside = np.mean(gaps <= np.sqrt(np.log(2 / 0.05) / 200))
say(
    f"""Of {len(batches):,} batches, {inside:.1%} stay inside. The inequality promises at least
    95% in the long run. It is cautious when the curve is looked at only on a grid, or does not
    reach 1."""
)
