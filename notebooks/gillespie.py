# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Validation by simulation
#
# The final-value method rests on several steps of calculus, and a slip in any one of them would
# still give a smooth and plausible curve. The most direct test uses no calculus at all. We play
# out the six reactions at random, many times over, and count the tumours that die out.
#
# This chapter follows Section 4 of the paper. We write the simulation in a few lines of Python,
# work out how closely it *should* agree with an exact answer, draw the paper's Figure 3, and then
# search for any difference that chance cannot explain.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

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

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
    chance,
    count,
    describe,
    num,
    read_parameters,
    say,
    show,
    table,
)

given = read_parameters(
    mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q,
    n_a=n_a, n_q=n_q, t_max=t_max, runs=runs, seed=seed,
)  # fmt: skip
mu, gamma, f = given.mu, given.gamma, given.f
death_a, death_q = given.death_a, given.death_q
n_a, n_q, t_max = given.n_a, given.n_q, given.t_max
runs, seed = given.runs, given.seed

# A tumour, a span of days and a larger number of runs that take seconds.
EVENT_BUDGET = 5e8
trial = scales.affordable(given.model, n_a, n_q, runs, t_max)
cells, times = (trial.n_a, trial.n_q), trial.times
cost = tc.expected_events(given.model, *cells, t_max=times[-1]) + 100
more_runs = 1000
while more_runs < 10 * runs and 10 * more_runs * cost <= EVENT_BUDGET:
    more_runs *= 10

# %% [markdown]
# ## Jump from one event to the next
#
# Between one event and the next, nothing in the tumour changes. So there is no need to advance in
# small time steps. The algorithm of [Gillespie (1977)](../book/references.md#gillespie1977) asks
# only two questions: when is the next event, and which reaction is it?
#
# Number [the six reactions](model.ipynb#eq-reactions) from 1 to 6. The **propensity** $L_r$ of
# reaction $r$ is its rate per cell times the number of cells that can undergo it. With $j$
# quiescent cells, for example, waking has the propensity $L_4 = \gamma j$. Write $L$ for the sum
# of all six.
#
# **When?** In any short time $dt$, something happens with probability $L\,dt$. The chance that
# nothing has happened after a wait $\Delta t$ is therefore $e^{-L \Delta t}$. To draw a wait with
# this distribution, take a random number $p_1$ that is uniform between 0 and 1, set that chance
# equal to it, and solve for the wait:
#
# <a id="eq-wait"></a>
#
# $$
# \Delta t = -\frac{\ln p_1}{L} .
# $$
#
# **Which?** However long the wait was, the event is reaction $r$ with probability $L_r / L$. Lay
# the six propensities end to end along a line of length $L$, and pick a point on that line with a
# second uniform number, $p_2$. The point lands on the first reaction $r$ for which
#
# <a id="eq-choice"></a>
#
# $$
# L_1 + \dots + L_r \ge p_2 L .
# $$
#
# We carry out that reaction, recompute the propensities, and ask again. A *run* ends when both
# compartments are empty, or when the clock passes the last day of interest. (The paper's steps 6
# and 8 read differently [as printed](../book/slips.ipynb#gillespie-steps-6-and-8).)

# %%
# What each reaction adds to the counts of (active, quiescent) cells.
CHANGES = [(1, 0), (0, 1), (-1, 2), (1, -1), (-1, 0), (0, -1)]


def propensities(model, active, quiescent):
    mu, f = model.mu, model.f
    return [
        mu * f**2 * active,  # A -> A + A
        2 * mu * f * (1 - f) * active,  # A -> A + Q
        mu * (1 - f) ** 2 * active,  # A -> Q + Q
        model.gamma * quiescent,  # Q -> A
        model.death_a * active,  # A dies
        model.death_q * quiescent,  # Q dies
    ]


def extinction_time(model, active, quiescent, last_day, rng):
    """The day on which the last cell dies; inf if not by last_day."""
    t = 0.0
    while active + quiescent > 0:
        sums = np.cumsum(propensities(model, active, quiescent))
        L = sums[-1]
        if L == 0:  # nothing can ever happen again
            return np.inf
        p1, p2 = 1 - rng.random(2)  # uniform, and never exactly 0
        t += -np.log(p1) / L
        if t > last_day:
            return np.inf
        r = np.searchsorted(sums, p2 * L)  # the first sum >= p2 * L
        active += CHANGES[r][0]
        quiescent += CHANGES[r][1]
    return t


# %% [markdown]
# ## Count the runs that have ended
#
# One run gives one extinction time. After $M$ runs, with extinction times $T_1, \dots, T_M$, we
# estimate the TCP by the share of them that have ended by time $t$ (the paper's Eq. 21):
#
# <a id="eq-estimate"></a>
#
# $$
# \widehat{\text{TCP}}(t) = \frac{\text{number of runs with } T_k \le t}{M} .
# $$
#
# This estimate is itself random, so it will never match the exact TCP perfectly. Fortunately we
# know how large the difference should be. By time $t$ each run has ended with probability
# TCP$(t)$, independently of the others, like the toss of a biased coin. The count is therefore
# binomial, and the estimate has the **standard error**
#
# <a id="eq-standard-error"></a>
#
# $$
# \sigma(t) = \sqrt{\frac{\text{TCP}(t)\,\big[1 - \text{TCP}(t)\big]}{M}} .
# $$
#
# On any one day, a correct simulation falls within $2\sigma$ of the truth about 19 times in 20.
# Let us try ours. A plain Python loop is slow, so we take only five active and five quiescent
# cells, at the paper's rates. Beside it we put `tc.simulate`, which is the library's compiled
# version of the same algorithm, and `tc.tcp`, the final-value method.

# %%
paper = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=1.5, death_q=0.4)
M, days = 2000, [2, 4, 6, 8, 12]

rng = np.random.default_rng(seed)
ends = np.array([extinction_time(paper, 5, 5, 12, rng) for _ in range(M)])
ours = np.array([np.mean(ends <= day) for day in days])

library = tc.simulate(paper, 5, 5, runs=M, t_max=12, rng=seed)
truth = tc.tcp(paper, days, 5, 5)
sigma = np.sqrt(truth * (1 - truth) / M)
table(
    {
        "day": days,
        "our loop": ours,
        "`tc.simulate`": library.tcp(days),
        "`tc.tcp`": truth.round(4),
        "2σ": (2 * sigma).round(4),
    }
)

# %% [markdown]
# A curve that is examined on many days will quite often stray past $2\sigma$ on one of them, just
# by chance. To judge the whole curve at once we use the Dvoretzky–Kiefer–Wolfowitz (DKW)
# inequality, in the form proved by [Massart (1990)](../book/references.md#massart1990). With
# probability at least $1 - \delta$, there is *no* day on which the estimate is further from the
# truth than
#
# <a id="eq-dkw"></a>
#
# $$
# b = \sqrt{\frac{\ln(2/\delta)}{2M}} .
# $$
#
# We take $\delta = 0.05$, and call the range $\pm b$ the **95% band**.


# %%
def band(M, delta=0.05):
    return np.sqrt(np.log(2 / delta) / (2 * M))


worst = np.max(abs(ours - truth))
say(
    f"In the table, our loop is at most {num(worst, 2)} from `tc.tcp`.",
    f"The band for {M:,} runs is ± {num(band(M), 2)}.",
)

# %% [markdown]
# ## The paper's Figure 3
#
# From here on `tc.simulate` does the work, for the tumour at the top of this page. `cells` holds
# the two starting counts, and `times` the days of the figure. If both methods are right, the
# simulation's dots sit on the final-value method's line.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
simulated = tc.simulate(
    model, *cells, runs=runs, t_max=times[-1], rng=seed, progress=False
)
estimate = simulated.tcp(times)
exact = tc.tcp(model, times, *cells)
nine = slice(None, None, 25)  # the paper compares them on nine days

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    trial.note,
    f"""By day {num(times[-1])}, the tumour has died out in {estimate[-1] * len(simulated):,.0f} of
    {count(len(simulated), "run")}. The final-value TCP on that day is
    {chance(tc.log_tcp(model, times[-1], *cells))}.""",
)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
data = {
    "time (days)": times,
    "final-value TCP": exact,
    "simulated TCP": estimate,
}
caption = f"""**After the paper's Figure 3.** The TCP of {cells[0]:,} + {cells[1]:,} cells
(active + quiescent), by the final-value method (line) and from
{count(len(simulated), "simulated tumour")} (dots). Here {describe(model)}."""

# If a smaller tumour was simulated, the reader's own is drawn beside it.
shrunk = cells != (n_a, n_q)
own_times = scales.time_grid([model], n_a, n_q, t_max) if shrunk else times
own = tc.tcp(model, own_times, n_a, n_q)
axis = np.union1d(times, own_times)
if times[0] > 0 or own_times[0] > 0:  # a logarithmic axis has no day 0
    axis = axis[axis > 0]

highest = max(exact.max(), estimate.max(), own.max(), 10 / runs)
ax = plots.tcp_axes(axis, highest)
colour = plots.f_style(model.f)["color"]
ax.plot(times, exact, color=colour, label="final-value method")
on_axis = times[nine] >= axis[0]
dots = {"color": plots.INK, "clip_on": False, "label": "simulation"}
ax.plot(times[nine][on_axis], estimate[nine][on_axis], "o", **dots)
if shrunk:
    ax.plot(own_times, own, ":", color=plots.GREY, label="full size")
    data |= {"time at full size (days)": own_times, "TCP at full size": own}
    caption += f""" The dotted grey line is the final-value TCP of the full tumour, of
    {num(n_a + n_q)} cells, which was not simulated."""
elif times[0] == 0:
    ax.set_xticks(times[nine])
plots.legend_above(ax)
show(
    "paper_figure_3",
    caption=caption,
    alt="""Tumour control probability against time as a line, with simulated
    points over it.""",
    data=data,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The dots sit on the line, as the paper found. It does not state its $f$ for this figure, and we
# have used 0.5.

# %% [markdown]
# ## Are the differences only sampling noise?
#
# Agreement by eye is weak evidence, because an error of 0.01 would hide under the dots. So we
# magnify the **residual**, which is the simulated TCP minus the final-value TCP. We also take its
# root mean square (RMS) over the nine days, as the paper does, and set it beside the RMS that
# [the standard error](#eq-standard-error) predicts.
#
# A correct simulation leaves the 95% band for up to one seed in twenty, so leaving it once proves
# nothing. It is more telling to put the largest residual in place of $b$ in
# [the formula for the band](#eq-dkw), and solve for $\delta$. That bounds the share of seeds for
# which noise alone does as badly. A faulty simulation makes this share tiny, seed after seed.

# %%
residual = estimate - exact
noise = np.sqrt(exact * (1 - exact) / len(simulated))
rms = np.sqrt(np.mean(residual[nine] ** 2))
predicted = np.sqrt(np.mean(noise[nine] ** 2))

largest = abs(residual).max()
delta = min(1, 2 * np.exp(-2 * len(simulated) * largest**2))

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots()
ax.fill_between(
    times, -2 * noise, 2 * noise, color=plots.SHADE, label="±2σ"
)
b = band(len(simulated))
ax.hlines([-b, b], *times[[0, -1]], plots.RED, "--", label="95% band")
ax.plot(times, residual, color=plots.INK, lw=1.4, label="residual")
plots.time_axis(ax, times)
ax.set(ylabel="simulated − final-value TCP")
ax.ticklabel_format(axis="y", style="plain")
plots.legend_above(ax)
show(
    "residuals",
    caption=f"""The difference between the two methods in
    [the previous figure](#fig-paper_figure_3), for {count(len(simulated), "run")}. The shading is
    the noise to expect on any one day, and the dashed lines bound it on all days at once.""",
    alt="""The residual against time, with a shaded band of two standard errors and two
    dashed limits.""",
    data={
        "time (days)": times,
        "residual": residual.round(9),
        "standard error": noise.round(9),
    },
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The residual wanders within the shading, well clear of the dashed lines. It stays on one side for
# a while because neighbouring times are estimated from the same runs.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""The largest residual is {num(largest, 2)}. Noise alone gives one that large for up to
    {num(100 * delta, 2)}% of seeds. The RMS difference is {num(rms, 2)},
    where the standard error predicts about {num(predicted, 2)}.""",
    simulation_rms=rms,
    simulation_rms_predicted=predicted,
)

# %% [markdown]
# For its own values, the paper reports an RMS difference of 0.022.
# [What reproduces](../book/reproduces.ipynb) sets that beside ours.
#
# ## More runs would expose a bias
#
# A small systematic error, or *bias*, could still hide in the noise. The two behave differently,
# however. Noise falls like $1/\sqrt{M}$ as we add runs, whereas a bias stays where it is. So we
# make a fresh set of runs, cut it into batches of $M$, and measure the RMS difference for each size
# of batch.

# %%
MOST_BATCHES = 200
options = {"rng": seed + 1, "max_events": 1e12, "progress": False}
many = tc.simulate(model, *cells, more_runs, times[-1], **options)


def rms_error(M):
    batches = many.extinction_times[: MOST_BATCHES * M].reshape(-1, M)
    estimates = [np.mean(batches <= t, axis=1) for t in times[nine]]
    return np.sqrt(np.mean((np.transpose(estimates) - exact[nine]) ** 2))


sizes = [10**k for k in range(1, 10) if 10**k <= more_runs]
errors = [rms_error(size) for size in sizes]
theory = [predicted * np.sqrt(len(simulated) / size) for size in sizes]

gap = abs(many.tcp(times) - exact).max()

# %% [markdown]
# On the logarithmic axes below, pure noise follows the straight line. A bias would make the dots
# level off towards the right.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots()
ax.plot(sizes, theory, color=plots.GREY, label="sampling noise alone")
ax.plot(sizes, errors, "o", color=plots.INK, label="measured")
ax.set(xscale="log", yscale="log" if estimate[-1] > 0 else "linear")
ax.set(xlabel="batch size $M$ (runs)", ylabel="RMS difference in TCP")
plots.legend_above(ax)
show(
    "convergence",
    caption=f"""The RMS difference between the two methods against the number of runs in
    a batch, from {more_runs:,} runs in all. The line is
    [the standard error](#eq-standard-error), with nothing fitted. Each dot averages up
    to {MOST_BATCHES} batches. The last is a single batch, so it is the least certain.""",
    alt="""The measured RMS difference against batch size, beside the line that sampling
    noise predicts.""",
    data={
        "runs in a batch": sizes,
        "measured RMS": errors,
        "predicted RMS": theory,
    },
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The dots keep falling, with no sign of levelling off. The last one lies below the line, by the
# luck of a single batch.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""With all {more_runs:,} of these new runs, the largest residual is {num(gap, 2)}, and the
    95% band is ± {num(band(more_runs), 2)}. With that confidence, any bias up to day
    {num(times[-1])} is smaller than their sum, {num(gap + band(more_runs), 2)}.""",
    largest_gap_many_runs=gap,
)

# %% [markdown]
# ## What to take away
#
# - Gillespie's algorithm repeats two random draws: an exponential wait, and a reaction chosen in
#   proportion to its propensity. It has no time step, so its only error is sampling noise.
# - The simulation and the final-value method share nothing but the six reactions, so each checks
#   the other. Judge their agreement against the noise, whose size is known in advance.
# - One more correct digit costs a hundred times as many runs, and a run must follow every cell.
#   Use simulation to validate, and the final-value method to compute.
#
# ## Exercises
#
# **Exercise 1.** How many runs does it take to pin the whole curve to within 0.001, with 95%
# confidence? At the paper's rates, how many events would that be for a tumour of $10^9$ cells?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
needed = int(np.ceil(np.log(2 / 0.05) / (2 * 0.001**2)))
each = tc.expected_events(paper, 5e8, 5e8, t_max=100)
say(
    f"""Solving [the formula for the band](#eq-dkw) for $M$ gives {needed:,} runs,
    whatever the tumour. Every cell must die, and a few divide or wake first, so one
    run has about {num(each, 2)} events. That makes {num(needed * each, 2)} in all."""
)

# %% [markdown]
# **Exercise 2.** Test the loop without the final-value method. With no division and no waking,
# each cell simply waits for its own death. Write down the TCP of five active and five quiescent
# cells, and compare it with `extinction_time` at the paper's death rates.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
dying = tc.Model(mu=0, gamma=0, death_a=1.5, death_q=0.4)
ends = np.array([extinction_time(dying, 5, 5, 12, rng) for _ in range(M)])
t = np.array(days)
by_hand = (1 - np.exp(-1.5 * t)) ** 5 * (1 - np.exp(-0.4 * t)) ** 5
say(
    r"""A cell is dead by time $t$ with probability $1 - e^{-\Gamma t}$, and all ten
    must be, so the TCP is $(1 - e^{-\Gamma_a t})^5 (1 - e^{-\Gamma_q t})^5$.""",
    f"The 95% band for {M:,} runs is ± {num(band(M), 2)}.",
)
table(
    {
        "day": days,
        "our loop": [np.mean(ends <= day) for day in days],
        "by hand": by_hand.round(4),
    }
)
