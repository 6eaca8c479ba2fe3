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
# # The model
#
# A tumour is controlled when its last cell is gone. The chance of that by time $t$ is the **tumour
# control probability**, TCP$(t)$. Cells that are resting survive radiation better than cells that
# are dividing, so how should the TCP account for both?
#
# This chapter sets up the answer of {cite:t}`dhawan2014`, from Section 2 of their paper. We state
# six reactions, find what they imply for the average tumour, see why the average is not enough,
# and reduce the full problem to one equation.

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
from scipy.linalg import expm

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, describe, num, say, show, table

begin(globals())

# %% [markdown]
# ## Six reactions describe the tumour
#
# A cell is either **active** (A), and moving through the cell cycle, or **quiescent** (Q), and
# resting; we call the two groups *compartments*. An active cell divides at rate $\mu$. Each
# daughter is, independently, active with probability $f$ and otherwise quiescent. A quiescent cell
# wakes at rate $\gamma$. Treatment kills the two types at rates $\Gamma_a$ and $\Gamma_q$. Per
# cell, the rates are therefore (the paper's Eq. 5)
#
# $$
# \begin{aligned}
# A &\to A + A &\quad& \mu f^2 \\
# A &\to A + Q && 2\mu f(1-f) \\
# A &\to Q + Q && \mu (1-f)^2 \\
# Q &\to A && \gamma \\
# A &\to \varnothing && \Gamma_a \\
# Q &\to \varnothing && \Gamma_q .
# \end{aligned}
# $$ (reactions)
#
# The second is the *asymmetric* division of the paper's title; the first and third are symmetric.
# A rate $r$ means a chance $r\,dt$ in any short time $dt$. Cells do not influence one another, and
# everything in this book follows from that.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
rates = {reaction.label: reaction.rate(model) for reaction in tc.REACTIONS}

# %% tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.2, 3.3))
ax.set(xlim=(-0.3, 10.3), ylim=(0, 5.4), aspect="equal")
ax.axis("off")


def cell(x, y, kind, size=0.36):
    colour = plots.ORANGE if kind == "A" else plots.SKY
    ax.add_patch(plt.Circle((x, y), size, color=colour))
    ax.text(x, y, kind, ha="center", va="center_baseline", size=36 * size)


def arrow(start, end, label, label_at):
    ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": plots.INK, "lw": 1.5})
    ax.text(*label_at, label, ha="center", va="center", size=13)


cell(0.6, 3.2, "Q", 0.6)
cell(3.9, 3.2, "A", 0.6)
arrow((1.3, 3.2), (3.2, 3.2), r"wakes, $\gamma$", (2.25, 3.6))
for x, label in ((0.6, r"dies, $\Gamma_q$"), (3.9, r"dies, $\Gamma_a$")):
    arrow((x, 2.5), (x, 1), label, (x + 0.9, 1.6))
    ax.text(x, 0.55, "∅", ha="center", va="center", size=20)
ax.plot([4.6, 6.4], [3.2, 3.2], color=plots.INK, lw=1.5)
ax.text(5.5, 3.6, r"divides, $\mu$", ha="center", va="center", size=13)
for y, pair, label, label_at in (
    (4.9, "AA", "$f^2$", (7.3, 4.5)),
    (3.2, "AQ", "$2f(1-f)$", (8.0, 3.5)),
    (1.5, "QQ", "$(1-f)^2$", (7.0, 1.8)),
):
    arrow((6.4, 3.2), (8.7, y), label, label_at)
    cell(9.15, y, pair[0])
    cell(9.9, y, pair[1])
show(
    "reactions",
    caption=f"""The six reactions. A division has three outcomes, with the probabilities on its
    branches. Here {describe(model)}.""",
    alt="""Diagram. A quiescent cell wakes or dies. An active cell dies, or divides into two
    active cells, one of each type, or two quiescent cells.""",
    data={"reaction": list(rates), "rate per cell (1/day)": list(rates.values())},
)

# %% [markdown]
# Two older models are special cases. With $f = 1$ and no quiescent cells at the start, none ever
# appears, and we have the single compartment of {cite:t}`zaider2000`. With $f = 0$ every newborn
# cell rests, which the paper identifies with the model of {cite:t}`dawson2006`.
#
# ## The average tumour follows two linear equations
#
# A division removes one active cell and makes, on average, $2f$ active and $2(1-f)$ quiescent
# ones. Adding the other reactions, the mean counts $\bar n_a$ and $\bar n_q$ obey
#
# $$
# \begin{aligned}
# \frac{d\bar n_a}{dt} &= \big[\mu(2f-1) - \Gamma_a\big]\,\bar n_a + \gamma\,\bar n_q \\
# \frac{d\bar n_q}{dt} &= 2\mu(1-f)\,\bar n_a - (\gamma + \Gamma_q)\,\bar n_q .
# \end{aligned}
# $$ (means)
#
# This replaces the paper's Eq. 6, which as printed has $-\mu f^2$ for $\mu(2f-1)$, and
# $2\mu(1-f)(1+f)$ for $2\mu(1-f)$. We can let the reactions decide between the two, by simulating
# them one random event at a time. [Chapter 4](gillespie.ipynb) explains how.

# %% tags=["remove-input"]
trial = scales.affordable(model, n_a, n_q, runs, t_max)
cells, times = (trial.n_a, trial.n_q), trial.times
say(trial.note)

# %%
means = tc.mean_populations(model, times, *cells)
paths = tc.simulate(model, *cells, runs=12, t_max=times[-1], record=times, rng=seed)

# %% tags=["hide-input"]
printed_matrix = np.array(
    [[-mu * f**2 - death_a, 2 * mu * (1 - f) * (1 + f)], [gamma, -gamma - death_q]]
)
with np.errstate(all="ignore"):
    printed = (cells @ expm(times[:, None, None] * printed_matrix)).sum(axis=1)
mean, totals = means.sum(axis=1), paths.populations.sum(axis=2)

# The average of the runs is informative only while cells are left.
shown = max(np.count_nonzero(np.minimum.accumulate(mean) > 0.3), 9)
checks = np.linspace(0, shown - 1, 9).astype(int)
sample = min(runs, 100_000)
counts = tc.simulate(
    model, *cells, sample, times[shown - 1], record=times[checks], rng=seed, progress=False
).populations.sum(axis=2)
with np.errstate(all="ignore"):
    printed_excess = 100 * (printed / mean - 1)
    simulated_excess = 100 * (counts.mean(axis=0) / mean[checks] - 1)
    error_bars = 200 * counts.std(axis=0) / np.sqrt(sample) / mean[checks]

_, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.7))
left.step(times, totals.T, where="post", color=plots.SKY, lw=0.8)
left.plot(times, mean, color=plots.INK, label="mean equations")
left.plot(times, printed.clip(max=1e30), "--", color=plots.RED, label="Eq. 6 as printed")
left.set_yscale("symlog", linthresh=1, linscale=0.5)
left.set(ylabel="active + quiescent (cells)", ylim=(-0.1, 2 * max(totals.max(), mean.max())))
plots.time_axis(left, times)
plots.legend_above(left)
right.axhline(0, color=plots.INK)
right.plot(times[:shown], printed_excess[:shown], "--", color=plots.RED)
right.errorbar(times[checks], simulated_excess, error_bars, fmt="o", color=plots.BLUE, ms=4)
right.set(xlabel="time (days)", ylabel="excess over the mean (%)", xscale=left.get_xscale())
right.set_ylim(*np.clip(right.get_ylim(), -105, 200))
show(
    "sample_paths",
    caption=f"""Left: {len(paths)} simulated tumours (thin lines) over the mean of
    {{eq}}`means`; the axis is linear below one cell. Right: the average of {sample:,} runs
    (dots, ± two standard errors) and the printed Eq. 6, each relative to that mean. The start
    is {cells[0]:,} + {cells[1]:,} cells; {describe(model)}.""",
    alt="""Two plots against time. Jagged simulated cell counts scatter around a smooth mean.
    The second plot compares their average with the mean equations and with the printed Eq.
    6.""",
    data={"time (days)": times, "mean (cells)": mean, "Eq. 6 as printed (cells)": printed}
    | {f"run {i + 1} (cells)": total for i, total in enumerate(totals)}
    | {
        name: np.where(
            np.isin(range(len(times)), checks), np.interp(times, times[checks], y), np.nan
        )
        for name, y in (("average excess (%)", simulated_excess), ("error bar (%)", error_bars))
    },
    rows=checks,
)

# %% tags=["remove-input"]
last = checks[-1]
say(
    f"""On day {num(times[last])} the runs average {num(counts[:, -1].mean())} ±
    {num(2 * counts[:, -1].std() / np.sqrt(sample), 1)} cells. The mean equations give
    {num(mean[last])}, and Eq. 6 as printed gives {num(printed[last])}.""",
    """The [page on slips](../book/slips.ipynb) shows a case where the two part completely.""",
)

# %% [markdown]
# ## The average cannot tell us the TCP
#
# The mean never reaches zero, but a real tumour can, and then it stays there. A mean of one cell
# could be one cell for certain, or a one-in-a-hundred chance of a hundred cells. To tell these
# apart we need $p_{i,j}(t)$, the probability of exactly $i$ active and $j$ quiescent cells. The
# TCP is $p_{0,0}(t)$.
#
# Each reaction in {eq}`reactions` brings probability into the state $(i, j)$ from one neighbouring
# state, and all six carry it away. That balance is the **master equation** (the paper's Eq. 7):
#
# $$
# \begin{aligned}
# \frac{dp_{i,j}}{dt} = {}& \mu f^2 (i-1)\,p_{i-1,j} \\
# &+ 2\mu f(1-f)\, i\,p_{i,j-1} \\
# &+ \mu (1-f)^2 (i+1)\,p_{i+1,j-2} \\
# &+ \gamma (j+1)\,p_{i-1,j+1} \\
# &+ \Gamma_a (i+1)\,p_{i+1,j} \\
# &+ \Gamma_q (j+1)\,p_{i,j+1} \\
# &- \big[(\mu + \Gamma_a)\,i + (\gamma + \Gamma_q)\,j\big]\,p_{i,j} .
# \end{aligned}
# $$ (master)
#
# The first six lines follow the order of the reactions, and $p$ is zero for a negative count.
# There are infinitely many equations, but for a handful of cells we can drop the large states and
# keep track of the probability lost to them.

# %%
few = min(n_a, 5), min(n_q, 5)
early = scales.master_days(model, *few)[1]
day = min(tc.time_to_control(model, 0.1, *few), early)
solution = tc.solve_master(model, day, *few)

# %% tags=["hide-input"]
window = solution.probabilities[:9, :9]
_, ax = plt.subplots(figsize=(5.2, 3.9))
image = ax.imshow(window.T, origin="lower", cmap="Blues", vmin=0)
ax.add_patch(plt.Rectangle((-0.5, -0.5), 1, 1, fill=False, color=plots.RED, lw=3, clip_on=False))
ax.set(xlabel="active, $i$ (cells)", ylabel="quiescent, $j$ (cells)")
plt.colorbar(image, label="probability $p_{i,j}$")
active, quiescent = np.indices(window.shape)
show(
    "distribution",
    caption=f"""The state on day {num(day)} of a tumour that began with {few[0]} + {few[1]}
    cells. The outlined square is the TCP, {num(solution.tcp)}. The squares shown hold a
    probability of {num(round(window.sum(), 3))} in all. Here {describe(model)}.""",
    alt="A grid of states shaded by probability, with the state of no cells outlined.",
    data={"active": active, "quiescent": quiescent, "probability": window.round(9)},
    rows=[0, 1, 2, 3, 9, 10, 11],
)

# %% [markdown]
# ## One equation holds the whole distribution
#
# A tumour of $10^9$ cells has far too many states for that. The way out is to pack every $p_{i,j}$
# into one **generating function** of two variables, $a$ and $q$ (the paper's Eq. 8):
#
# $$
# V(a, q, t) = \sum_{i,j} p_{i,j}(t)\, a^i q^j .
# $$ (generating)
#
# At $a = q = 0$ only the first term is left, so $\text{TCP}(t) = V(0, 0, t)$.
#
# Multiply {eq}`master` by $a^i q^j$ and sum over all states. Take waking as an example. It happens
# at rate $\gamma j$ and turns $a^i q^j$ into $a^{i+1} q^{j-1}$, so it adds
# $\gamma j\,(a - q)\,a^i q^{j-1} p_{i,j}$ to $\partial V/\partial t$. Summed, that is
# $\gamma (a - q)\,\partial V/\partial q$. Every reaction works the same way, and gives its rate
# times (offspring − parent) times the derivative with respect to the parent. The result is the
# paper's Eq. 9,
#
# $$
# \frac{\partial V}{\partial t} = F_a \frac{\partial V}{\partial a} + F_q \frac{\partial
# V}{\partial q},
# $$ (pde)
#
# in which the three divisions have combined into a square:
#
# $$
# \begin{aligned}
# F_a &= \mu\big[(fa + (1-f)q)^2 - a\big] + \Gamma_a (1 - a) \\
# F_q &= \gamma (a - q) + \Gamma_q (1 - q) .
# \end{aligned}
# $$ (field)
#
# A tumour that starts with $n_a$ active and $n_q$ quiescent cells has
# $V(a, q, 0) = a^{n_a} q^{n_q}$.
#
# ## What to take away
#
# - Five numbers, $\mu$, $\gamma$, $f$, $\Gamma_a$ and $\Gamma_q$, set the six reactions.
# - The mean equations say whether the average tumour grows. They cannot say when it is gone.
# - The TCP is $V(0, 0, t)$, where $V$ solves {eq}`pde`. The next two chapters find it, first in
#   the long run and then at every time.
#
# ## Exercises
#
# **Exercise 1.** Show from {eq}`means` that the mean *total* first changes at the rate
# $(\mu - \Gamma_a)\,n_a - \Gamma_q\,n_q$, whatever $f$ and $\gamma$ are. Check it numerically.

# %% tags=["hide-cell"]
instant = 1e-7 / (1 + mu + gamma + death_a + death_q)
slope = (tc.mean_populations(model, instant, n_a, n_q).sum() - n_a - n_q) / instant
say(
    r"""Add the two equations. The $\gamma$ terms cancel, since waking only relabels a cell, and
    $\mu(2f-1) + 2\mu(1-f) = \mu$, since every division adds one.""",
    f"""The formula gives {num((mu - death_a) * n_a - death_q * n_q, 5)} cells a day, and a
    finite difference gives {num(slope, 5)}.""",
)

# %% [markdown]
# **Exercise 2.** If the number of cells were Poisson, the TCP would be
# $e^{-(\bar n_a + \bar n_q)}$. Compare that with the master equation for one active cell. Why must
# it fail at first?

# %% tags=["hide-cell"]
days = np.linspace(0, 4 * scales.round_up(1 / (mu + death_a or 1)), 5)
table(
    {
        "time (days)": days,
        "master equation": tc.solve_master(model, days, 1, 0).tcp,
        "Poisson": np.exp(-tc.mean_populations(model, days, 1, 0).sum(axis=1)),
    }
)
say(
    """At the start there is exactly one cell, so the TCP is 0. A Poisson count with mean 1 is
    empty with probability $1/e$."""
)
