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
# # The model
#
# Radiotherapy cures a tumour only if it leaves no cell that could grow the tumour back. Whether the
# last such cell dies is a matter of chance, and the chance that it has died by time $t$ is the
# **tumour control probability**, TCP$(t)$.
#
# This chapter sets up the model with which
# [Dhawan et al. (2014)](../book/references.md#dhawan2014) compute it, in Sections 1 and 2 of their
# paper. We start from the biology and write it as six reactions. We then solve for the average
# tumour, see why the average is not enough, and reduce the whole problem to a single equation.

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
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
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
n_a, n_q, runs, seed = given.n_a, given.n_q, given.runs, given.seed

# A tumour and a span of days that can be simulated in seconds.
trial = scales.affordable(given.model, n_a, n_q, runs, given.t_max)
cells = trial.n_a, trial.n_q
times = scales.before_overflow(given.model, trial.times)

# %% [markdown]
# ## A cure depends on the last few cells
#
# Not every cell in a tumour can divide without limit. Those that can are called **clonogens**, and
# a single one may be enough to regrow the tumour. They are the only cells that we count, so "cell"
# in this book always means a clonogen, and a cell "dies" when it loses that ability.
#
# A cell that is going to divide passes through the **cell cycle**. It grows (the phase called G1),
# copies its DNA (S), prepares to divide (G2) and splits in two (M). It can also leave the cycle for
# a resting state, G0, and return later. We call a cell in the cycle **active** and a cell in G0
# **quiescent**, and we call the two groups *compartments*. The difference matters because active
# cells are typically easier to kill with radiation. A quiescent cell may sit out a treatment, wake,
# and start the tumour again. In this model a cell can enter G0 only at its birth.
#
# While there are millions of cells, their number follows a smooth and predictable curve. When only
# a few are left, luck decides. Small populations are common in the clinic: the cells left behind by
# surgery or chemotherapy, a micrometastasis (a deposit too small to see on a scan), and any tumour
# near the end of a successful course of radiation. A model of cure must therefore be a random one.
#
# ## Six reactions describe the tumour
#
# An active cell (A) divides at rate $\mu$. Each of its two daughters is, independently, active with
# probability $f$ and otherwise quiescent (Q). A quiescent cell wakes at rate $\gamma$. Treatment
# kills the two types at rates $\Gamma_a$ and $\Gamma_q$. Six things can therefore happen to a cell,
# at these rates (the paper's Eq. 5):
#
# <a id="eq-reactions"></a>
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
# $$
#
# The second is the *asymmetric* division of the paper's title; the first and third are symmetric. A
# rate $r$ means that each cell has a chance $r\,dt$ of the event in any short time $dt$, whatever
# its age and whatever the other cells are doing. In `tcp_core`, the book's Python library, which we
# import as `tc`, a `Model` holds the five numbers.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
rates = {reaction.label: reaction.rate(model) for reaction in tc.REACTIONS}
_, ax = plt.subplots(figsize=(6.2, 3.3))
ax.set(xlim=(-0.3, 10.3), ylim=(0, 5.4), aspect="equal")
ax.axis("off")


def cell(x, y, kind, size=0.36):
    colour = plots.ORANGE if kind == "A" else plots.SKY
    ax.add_patch(plt.Circle((x, y), size, color=colour))
    ax.text(x, y, kind, ha="center", va="center_baseline", size=36 * size)


def arrow(start, end, label, label_at):
    style = {"arrowstyle": "-|>", "color": plots.INK, "lw": 1.5}
    ax.annotate("", end, start, arrowprops=style)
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
    data={
        "reaction": list(rates),
        "rate per cell (1/day)": list(rates.values()),
    },
)

# %% [markdown]
# Two older models are special cases. With $f = 1$ and no quiescent cells at the start, none ever
# appears, and we have the single compartment of
# [Zaider and Minerbo (2000)](../book/references.md#zaider2000). With $f = 0$ every newborn cell
# rests, which the paper identifies with the model of
# [Dawson and Hillen (2006)](../book/references.md#dawson2006).
#
# ## Where the paper's rates come from
#
# The paper takes its values from Dawson and Hillen, so that the two studies can be compared. It
# credits the division rate, $\mu = 0.065$ per day, to a study of prostate cancer by
# [Swanson et al. (2001)](../book/references.md#swanson2001), and the waking rate, $\gamma = 0.047$
# per day, to Basse et al. It treats $f$ as unknown, and tries values from 0 to 1. Our default is
# $f = 0.5$.
#
# The death rates stand for radiation. Dose is measured in gray (Gy), and in the **linear-quadratic
# model** a cell survives a dose $D$ with probability $e^{-\alpha D - \beta D^2}$ (the paper's
# Eq. 1). The paper imagines a beam that is never switched off and delivers $R = 2.75$ Gy a day. If
# we keep only the linear term, a cell survives $t$ days with probability $e^{-\alpha R t}$, which
# is death at the constant rate $\Gamma = \alpha R$.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
dose_rate, sensitivity, paper = 2.75, tc.Sensitivity(), tc.Model()
say(
    rf"""The paper's $\alpha$ is {sensitivity.alpha_a:g} per Gy for active cells and
    {sensitivity.alpha_q:g} for quiescent ones, so $\alpha R$ comes to
    {num(sensitivity.alpha_a * dose_rate)} and {num(sensitivity.alpha_q * dose_rate)} per day.
    The paper describes its own rates, $\Gamma_a$ = {paper.death_a:g} and $\Gamma_q$ =
    {paper.death_q:g} per day, as a limit of the linear-quadratic model. They are near these but
    [not the same](../book/reproduces.ipynb#the-death-rates), and we take them as given."""
)

# %% [markdown]
# The two values of $\alpha$ are from [Leith et al. (1993)](../book/references.md#leith1993), who
# measured them in two different lines of prostate cancer cells, rather than in active and quiescent
# cells of one line. All of these numbers are best read as an illustration. Real radiotherapy also
# comes in short daily doses, which [Chapter 6](schedules.ipynb) takes up.
#
# ## The average tumour follows two linear equations
#
# Picture many tumours that all start with $n_a$ active and $n_q$ quiescent cells, and let
# $\bar n_a(t)$ and $\bar n_q(t)$ be their mean counts. A division removes one active cell and
# makes, on average, $2f$ active and $2(1-f)$ quiescent ones. Waking moves one cell from Q to A, and
# a death removes one. Multiplying each change by how often it happens gives the **mean equations**:
#
# <a id="eq-means"></a>
#
# $$
# \begin{aligned}
# \frac{d\bar n_a}{dt} &= \big[\mu(2f-1) - \Gamma_a\big]\,\bar n_a + \gamma\,\bar n_q \\
# \frac{d\bar n_q}{dt} &= 2\mu(1-f)\,\bar n_a - (\gamma + \Gamma_q)\,\bar n_q .
# \end{aligned}
# $$
#
# They take the place of the paper's Eq. 6, whose division terms are
# [printed differently](../book/slips.ipynb). The code below writes their four coefficients as a
# matrix and hands the equations to SciPy. It then asks `tcp_core` for the same thing.


# %%
def mean_matrix(model):
    mu, gamma, f = model.mu, model.gamma, model.f
    active_row = [mu * (2 * f - 1) - model.death_a, gamma]
    quiescent_row = [2 * mu * (1 - f), -(gamma + model.death_q)]
    return np.array([active_row, quiescent_row])


def slope(t, means):
    return mean_matrix(model) @ means


# A day within the first few cell lifetimes.
day = 3 / max(1, model.mu, model.death_a, model.death_q)
solved = solve_ivp(
    slope, (0, day), [n_a, n_q], "LSODA", rtol=1e-10, atol=1e-10
)
by_hand = solved.y[:, -1]
by_library = tc.mean_populations(model, day, n_a, n_q)
table(
    {
        f"mean on day {num(day)}": ["active cells", "quiescent cells"],
        "our lines": by_hand.round(6),
        "`tcp_core`": by_library.round(6),
    }
)

# %% [markdown]
# No single tumour follows the mean. To see what one does, we can simulate the six reactions one
# random event at a time, by a method that [Chapter 4](gillespie.ipynb) explains. The average of
# many such tumours should agree with the mean equations. Here `cells` holds the two starting
# counts, and `times` the days of the next figure.

# %%
M, early = min(runs, 100_000), times[25]
many = tc.simulate(
    model, *cells, M, early, record=[early], rng=seed, progress=False
)
counts = many.populations.sum(axis=2)
standard_error = counts.std() / np.sqrt(M)
expected = tc.mean_populations(model, early, *cells).sum()

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    trial.note,
    f"""On day {num(early)}, the average number of cells in {count(M, "simulated tumour")} is
    {num(counts.mean(), 4)}, with a standard error of {num(standard_error, 1)}. The equations give
    {num(expected, 4)}.""",
)

# %% [markdown]
# In [the next figure](#fig-sample_paths), the left panel shows how the mean is shared between the
# two compartments. The right panel shows a few simulated tumours.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
own_times = scales.time_grid([model], n_a, n_q, given.t_max)
own_times = scales.before_overflow(model, own_times)
own_means = tc.mean_populations(model, own_times, n_a, n_q)
mean = tc.mean_populations(model, times, *cells).sum(axis=1)
paths = tc.simulate(
    model, *cells, runs=12, t_max=times[-1], record=times, rng=seed
)
totals = paths.populations.sum(axis=2)

_, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.9))
active, quiescent = own_means.T
left.plot(own_times, active, c=plots.ORANGE, label="mean, active")
left.plot(own_times, quiescent, "--", c=plots.BLUE, label="mean, quiescent")
lines = right.step(times, totals.T, where="post", color=plots.GREY, lw=0.7)
lines[0].set_label("one tumour")
right.plot(times, mean, color=plots.INK, label="mean, both")
for total in totals[totals[:, -1] == 0]:
    end = times[total.argmin()]
    right.plot(end, 0, "o", c=plots.RED, ms=5, clip_on=False, zorder=3)
left.set(yscale="log", ylim=(0.01, 2 * own_means.max()))
right.set_yscale("symlog", linthresh=1, linscale=0.6)
right.set_ylim(0, 2 * max(totals.max(), mean.max()))
for ax, axis in ((left, own_times), (right, times)):
    plots.time_axis(ax, axis)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1))
left.set_ylabel("number (cells)")
show(
    "sample_paths",
    caption=f"""Left: the mean numbers of active and quiescent cells, from a start of {n_a:,} +
    {n_q:,}. Right: the total number of cells in each of {len(paths)} simulated tumours that start
    with {cells[0]:,} + {cells[1]:,}, and its mean. A red dot marks where a tumour dies out. That
    panel's axis is linear below one cell, so that it can show zero. Here {describe(model)}.""",
    alt="""Two plots of cell numbers against time. The first has smooth means for the two
    compartments. In the second, jagged simulated counts scatter around a smooth mean.""",
    data={"time (days)": times, "mean (cells)": mean}
    | {f"run {i + 1} (cells)": total for i, total in enumerate(totals)}
    | {
        "left: time (days)": own_times,
        "left: active (cells)": active,
        "left: quiescent (cells)": quiescent,
    },
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The active cells go first, and within a few days most of the survivors are quiescent. The
# simulated tumours follow the mean closely until about ten cells are left. Then they scatter, and
# the last to die out lasts more than twice as long as the first.

# %% [markdown]
# ## Left alone, a tumour settles into a stable mix
#
# Because [the mean equations](#eq-means) are linear, their matrix decides what happens in the long
# run. Its larger eigenvalue is the **growth rate** $\lambda$: late on, the mean changes like
# $e^{\lambda t}$. The eigenvector that goes with $\lambda$ gives the proportions of the two types.
# We call the share of active cells in that eigenvector the **stable mix**.
#
# A tumour has usually grown for a long time before anyone treats it. So the mix that matters most
# is that of the *untreated* tumour, with both death rates set to zero.

# %%
untreated = replace(model, death_a=0, death_q=0)
values, vectors = np.linalg.eig(mean_matrix(untreated))
larger = values.argsort()[-1]
active, quiescent = vectors[:, larger]
growth, mix = values[larger], active / (active + quiescent)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
settles = model.mu + model.gamma > 0  # otherwise no cell ever changes
if settles:
    library = [tc.growth_rate(untreated), tc.stable_mix(untreated)]
    table(
        {
            "without treatment": ["growth rate (1/day)", "stable mix"],
            "our lines": np.round([growth, mix], 11),
            "`tcp_core`": np.round(library, 11),
        }
    )
else:
    say("With neither division nor waking, every mix stays as it is.")

# %% [markdown]
# As long as cells both divide and wake ($\mu > 0$ and $\gamma > 0$), an untreated tumour approaches
# this mix from any start. [The figure below](#fig-settling_mix) follows three starts.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# The start is forgotten at a rate equal to the gap between the eigenvalues.
forgetting = np.ptp(values) or model.mu / 10 or 1
settling = np.linspace(0, scales.round_up(6 / forgetting), 121)
starts = [
    ("all active", (1, 0), plots.ORANGE, "-."),
    ("all quiescent", (0, 1), plots.BLUE, "--"),
    ("this tumour", (n_a, n_q), plots.INK, "-"),
]
data = {"time (days)": settling}
_, ax = plt.subplots(figsize=(6.2, 3.4))
for label, start, colour, dash in starts:
    means = tc.mean_populations(untreated, settling, *start)
    percent = 100 * means[:, 0] / means.sum(axis=1)
    ax.plot(settling, percent, dash, color=colour, label=label)
    data[f"{label} (% active)"] = percent
if settles:
    ax.axhline(100 * mix, c=plots.GREY, lw=1, ls=":", label="stable mix")
ax.set(ylabel="active share of the mean (%)", ylim=(-3, 103))
plots.time_axis(ax, settling)
plots.legend_above(ax)
show(
    "settling_mix",
    caption=f"""The share of cells that are active in an untreated tumour, when it starts all
    active, all quiescent, or with this chapter's {n_a:,} + {n_q:,} cells.
    Here {describe(model, but="death_a death_q")}.""",
    alt="The share of cells that are active against time, from three different starts.",
    data=data,
)

# %% [markdown]
# The stable mix depends on $f$. So $f$ acts twice: on the cells born during treatment, and on the
# tumour that the treatment first meets. [Chapter 5](f_sensitivity.ipynb) weighs the two effects.
#
# ## The average cannot tell us the TCP
#
# The mean never reaches zero, although a real tumour can. A mean of one cell could be one cell for
# certain, or a one-in-a-hundred chance of a hundred cells, and the TCP would be 0 in the first case
# and 0.99 in the second. We need the probability of every possible count.
#
# Take the simplest case first, with one type of cell that divides at rate $\mu$ and dies at rate
# $\Gamma$. Let $p_i(t)$ be the probability of exactly $i$ cells. The tumour can arrive at $i$ cells
# by a division among $i - 1$ or by a death among $i + 1$, and either event among $i$ cells takes it
# away again:
#
# <a id="eq-birthdeath"></a>
#
# $$
# \begin{aligned}
# \frac{dp_i}{dt} = {}& \mu (i-1)\,p_{i-1} + \Gamma (i+1)\,p_{i+1} \\
# &- (\mu + \Gamma)\,i\,p_i .
# \end{aligned}
# $$
#
# Such a balance of gains and losses is called a **master equation**. This one is the paper's Eq. 2,
# which writes the two rates as $\lambda$ and $\zeta$. Zaider and Minerbo solved it for $p_0(t)$,
# their TCP, and [Chapter 7](approximations.ipynb) puts their formula to the test.
#
# With two types we need $p_{i,j}(t)$, the probability of exactly $i$ active and $j$ quiescent
# cells, and the TCP is $p_{0,0}(t)$. Each of [the six reactions](#eq-reactions) brings probability
# into the state $(i, j)$ from one neighbouring state, and all six carry it away (the paper's
# Eq. 7):
#
# <a id="eq-master"></a>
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
# $$
#
# The first six lines follow the order of the reactions, and $p$ is zero for a negative count.
# There are infinitely many equations, but for a handful of cells we can drop the large states and
# solve the rest, as `tc.solve_master` does. [The result](#fig-distribution) is a cloud of
# probability over the grid of states, and the TCP is the part that has collected in the corner.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
few = min(n_a, 5), min(n_q, 5)
latest = scales.master_days(model, *few)[1]
day = min(tc.time_to_control(model, 0.1, *few), latest)
solution = tc.solve_master(model, day, *few)

side = 9 if solution.probabilities[:9, :9].sum() > 0.95 else 17
window = solution.probabilities[:side, :side]
_, ax = plt.subplots(figsize=(5.2, 3.9))
image = ax.imshow(window.T, origin="lower", cmap="Blues", vmin=0)
corner = plt.Rectangle((-0.5, -0.5), 1, 1, fill=False, clip_on=False)
ax.add_patch(corner).set(color=plots.RED, lw=3)
ax.plot(*few, "X", color=plots.INK, mec="white", ms=11)
ax.set(xlabel="active, $i$ (cells)", ylabel="quiescent, $j$ (cells)")
ax.locator_params(integer=True)
plt.colorbar(image, label="probability $p_{i,j}$")
i, j = np.indices(window.shape)
show(
    "distribution",
    caption=f"""The probability of each state on day {num(day)}, for a tumour that began with
    {few[0]} + {few[1]} cells (the cross). The outlined square is the TCP, {num(solution.tcp)}. The
    squares shown hold a probability of {num(round(window.sum(), 3))} in all. Here
    {describe(model)}.""",
    alt="A grid of states shaded by probability, with the state of no cells outlined.",
    data={"active": i, "quiescent": j, "probability": window.round(9)},
    rows=[0, 1, 2, 3, side, side + 1, side + 2],
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The cloud has drifted from the cross to the left edge, where no active cell is left. It now moves
# down that edge, more slowly, as the quiescent cells die.

# %% [markdown]
# Earlier work made [the master equation](#eq-master) manageable by treating the two counts as
# independent, so that $p_{i,j}$ is a function of $i$ times a function of $j$
# ([Dawson and Hillen, 2006](../book/references.md#dawson2006);
# [Hillen et al., 2010](../book/references.md#hillen2010)). In general they are not, because each
# compartment feeds the other. The paper credits [Maler and Lutscher](../book/references.md) with
# pointing out that the assumption fails for small tumours, and its own aim is to do without it.
#
# ## One equation holds the whole distribution
#
# A tumour of $10^9$ cells has far too many states to solve for one by one. The way out is to pack
# every $p_{i,j}$ into one **generating function**, a power series in two new variables $a$ and $q$
# (the paper's Eq. 8):
#
# <a id="eq-generating"></a>
#
# $$
# V(a, q, t) = \sum_{i,j} p_{i,j}(t)\, a^i q^j .
# $$
#
# For example, a tumour that is sure to have two active cells and one quiescent cell has
# $V = a^2 q$. At $a = q = 0$ only the term with no cells is left, so $\text{TCP}(t) = V(0, 0, t)$.
#
# To find how $V$ changes, multiply [the master equation](#eq-master) by $a^i q^j$ and sum over all
# states. The left side becomes $\partial V/\partial t$. On the right, we work through the division
# $A \to Q + Q$ in full, writing $r = \mu(1-f)^2$ for its rate. Its gain is the third line. Name the
# counts before the division $k = i + 1$ and $l = j - 2$, and sum over those instead:
#
# $$
# \begin{aligned}
# \sum_{i,j} r\,(i+1)\,p_{i+1,j-2}\,a^i q^j
# &= r \sum_{k,l} k\,p_{k,l}\,a^{k-1} q^{l+2} \\
# &= r\,q^2\,\frac{\partial V}{\partial a} .
# \end{aligned}
# $$
#
# The last step holds because $k\,a^{k-1}$ is the derivative of $a^k$. The loss is this division's
# share of the last line of the master equation, whose $\mu$ is the sum of the three division rates:
#
# $$
# -\sum_{i,j} r\,i\,p_{i,j}\,a^i q^j = -r\,a\,\frac{\partial V}{\partial a} .
# $$
#
# Together they make $r\,(q^2 - a)\,\partial V/\partial a$. Notice the pattern: $q^2$ stands for the
# two quiescent daughters and $a$ for the active parent. Every reaction gives its rate, times
# (offspring − parent), times the derivative with respect to the parent. A death leaves no
# offspring, which is written $a^0 q^0 = 1$.
#
# | Reaction | Rate × (offspring − parent) | Multiplies |
# |---|---|---|
# | $A \to A + A$ | $\mu f^2\,(a^2 - a)$ | $\partial V/\partial a$ |
# | $A \to A + Q$ | $2\mu f(1-f)\,(aq - a)$ | $\partial V/\partial a$ |
# | $A \to Q + Q$ | $\mu (1-f)^2\,(q^2 - a)$ | $\partial V/\partial a$ |
# | $Q \to A$ | $\gamma\,(a - q)$ | $\partial V/\partial q$ |
# | $A \to \varnothing$ | $\Gamma_a\,(1 - a)$ | $\partial V/\partial a$ |
# | $Q \to \varnothing$ | $\Gamma_q\,(1 - q)$ | $\partial V/\partial q$ |
#
# Adding the six rows gives one partial differential equation, the paper's Eq. 9:
#
# <a id="eq-pde"></a>
#
# $$
# \frac{\partial V}{\partial t} = F_a \frac{\partial V}{\partial a} + F_q \frac{\partial
# V}{\partial q} .
# $$
#
# In its coefficients, the three divisions have combined into a square:
#
# <a id="eq-field"></a>
#
# $$
# \begin{aligned}
# F_a = {}& \mu\big[(fa + (1-f)q)^2 - a\big] \\
# &+ \Gamma_a (1 - a) \\
# F_q = {}& \gamma (a - q) + \Gamma_q (1 - q) .
# \end{aligned}
# $$
#
# A tumour that starts with $n_a$ active and $n_q$ quiescent cells has
# $V(a, q, 0) = a^{n_a} q^{n_q}$. We have made no approximation along the way.
#
# ## What to take away
#
# - Five numbers, $\mu$, $\gamma$, $f$, $\Gamma_a$ and $\Gamma_q$, set the six reactions.
# - The mean equations give the growth rate and the stable mix. They cannot say when the last cell
#   is gone.
# - The TCP is $V(0, 0, t)$, where $V$ solves [one partial differential equation](#eq-pde). The next
#   two chapters find it, first in the long run and then at every time.
#
# ## Exercises
#
# **Exercise 1.** Show from [the mean equations](#eq-means) that the mean *total* number of cells
# first changes at the rate $(\mu - \Gamma_a)\,n_a - \Gamma_q\,n_q$, whatever $f$ and $\gamma$ are.
# Check it numerically for the paper's tumour of 100 + 100 cells.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
instant = 1e-7
change = tc.mean_populations(paper, instant, 100, 100).sum() - 200
formula = (paper.mu - paper.death_a) * 100 - paper.death_q * 100
say(
    r"""Add the two equations. The $\gamma$ terms cancel, since waking only relabels a cell, and
    $\mu(2f-1) + 2\mu(1-f) = \mu$, since every division adds one.""",
    f"""The formula gives {num(formula, 4)} cells a day, and a
    finite difference gives {num(change / instant, 4)}.""",
)

# %% [markdown]
# **Exercise 2.** If the number of cells were Poisson, the TCP would be
# $e^{-(\bar n_a + \bar n_q)}$. Compare that with the master equation for one active cell, at the
# paper's rates. Why must it fail at first?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
days = [0, 0.5, 1, 2, 3]
means = tc.mean_populations(paper, days, 1, 0).sum(axis=1)
table(
    {
        "time (days)": days,
        "master equation": tc.solve_master(paper, days, 1, 0).tcp,
        "Poisson": np.exp(-means),
    }
)
say(
    """At the start there is exactly one cell, so the TCP is 0. A Poisson count with mean 1 is
    empty with probability $1/e$."""
)
