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
# # Change the model
#
# The paper closes by saying that its method is general. So far we have changed its rates, but never
# its six reactions. Your own question may need stem cells, oxygen, a resistant clone or a real cell
# cycle.
#
# This chapter extends the final-value method to any kinds of cell. With it we put a price, in gray,
# on two of [the model's assumptions](../book/assumptions.md), control a tumour that has stem cells,
# and count the cells that are left when control fails. The last section is for your own reactions.
# Apart from those of the book's three tumours, **every rate here is an invented illustration**.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then run all cells, and edit any of them.*

# %% tags=["parameters"]

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import random
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, newton
from scipy.stats import poisson

import tcp_core as tc
from tcp_book import plots
from tcp_book.chapter import (
    FigureData,
    num,
    read_parameters,
    say,
    show,
    table,
)
from tcp_book.course import three_tumours

given = read_parameters()
three = three_tumours()

# %% [markdown]
# ## One equation for each kind of cell
#
# A *reaction* replaces one cell by a list of offspring, at a rate $k$ per day. A division has two
# offspring, a change of state has one, and a death has none. We keep one assumption, that cells do
# not influence one another, so each lineage can still be followed alone.
#
# As in [Chapter 3](final_value.ipynb#eq-survival), let $y_i$ be the chance that the lineage of a
# cell of kind $i$ is still alive $\tau$ days later. Ask what happens to that cell first. In a short
# time $d\tau$, each of its reactions happens with chance $k\,d\tau$. The chance $y_i$ is then
# replaced by $u$, the chance that at least one of the offspring's lineages survives. So
#
# <a id="eq-any-kinds"></a>
#
# $$
# \begin{gathered}
# \frac{dy_i}{d\tau} = \sum_{\text{reactions of } i} k\,(u - y_i), \\
# u = 1 - \prod_{\text{offspring } j} (1 - y_j) .
# \end{gathered}
# $$
#
# Every $y_i$ is 1 at $\tau = 0$. An instant fraction multiplies each by its kind's
# [surviving fraction](schedules.ipynb#eq-lq). With $n_i$ cells of each kind at the start,
# $\ln \text{TCP} = \sum_i n_i \ln(1 - y_i)$.
#
# In code, the kinds are numbered from 0. We build $u$ one offspring at a time, as
# $u + y_j - u y_j$, which keeps its digits when every $y_j$ is tiny.


# %%
def step_back(reactions, y, days):
    def slope(tau, y):
        dy = np.zeros(len(y))
        for parent, offspring, k in reactions:
            u = 0
            for j in offspring:
                u = u + y[j] - u * y[j]
            dy[parent] += k * (u - y[parent])
        return dy

    curve = solve_ivp(slope, (0, days), y, "DOP853", rtol=1e-11, atol=1e-30)
    return curve.y[:, -1]


# %% [markdown]
# To recover the TCP of [Chapter 6](schedules.ipynb), we write the paper's reactions in this form,
# and step back through 35 fractions of 2 Gy, from the last to the first.

# %%
A, Q = 0, 1
mu, gamma, f = 0.065, 0.047, 0.5
paper = [
    (A, [A, A], mu * f**2),
    (A, [A, Q], mu * 2 * f * (1 - f)),
    (A, [Q, Q], mu * (1 - f) ** 2),
    (Q, [A], gamma),
]
course = tc.Schedule.regular(35, 2)
surviving = np.exp(-np.array([0.487, 0.155]) * 2 - 0.055 * 2**2)

y = np.ones(2)
for gap in np.diff(course.days, prepend=0)[::-1]:
    y = step_back(paper, y * surviving, gap)
by_hand = np.exp(np.array([5e8, 5e8]) @ np.log1p(-y))

chapter_6 = three["the paper's"].tumour.tcp(course)
say(f"These lines give {by_hand:.7f}, and Chapter 6 has {chapter_6:.7f}.")

# %% [markdown]
# The library's `tc.Branching` solves the same equations, and takes its reactions as text. Here is a
# small tumour with three kinds of cell. We check it by [simulation](gillespie.ipynb), which knows
# nothing of the equations.

# %%
rates = {
    "A -> A + B": 0.3,
    "A ->": 0.2,
    "B -> C + C": 0.4,
    "B -> A": 0.1,
    "C ->": 0.5,
}
start, days = {"A": 2, "B": 1}, [5, 10, 20, 40]
exact = tc.Branching(rates).tcp(days, start)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
RUNS, rng = 10_000, random.Random(2014)
events = []
for text, rate in rates.items():
    parent, offspring = text.split("->")
    events.append(
        (parent.strip(), offspring.replace("+", " ").split(), rate)
    )

ends = np.full(RUNS, np.inf)
for run in range(RUNS):
    day, alive = 0, dict.fromkeys("ABC", 0) | start
    while any(alive.values()) and day <= days[-1]:
        weights = [rate * alive[parent] for parent, _, rate in events]
        day += rng.expovariate(sum(weights))
        parent, offspring, _ = rng.choices(events, weights)[0]
        alive[parent] -= 1
        for kind in offspring:
            alive[kind] += 1
    ends[run] = day

table(
    {
        "day": days,
        "exact TCP": exact,
        f"{RUNS:,} runs": [np.mean(ends <= day) for day in days],
        "standard error": np.sqrt(exact * (1 - exact) / RUNS).round(4),
    }
)

# %% [markdown]
# ## What two assumptions cost
#
# ### Sisters choose independently
#
# In the paper, each daughter is active with chance $f$ whatever her sister does, so a share
# $2f(1-f)$ of divisions are asymmetric. Real sisters need not be independent. Let that share be any
# $p$ from 0 to $2\min(f, 1-f)$. If $f - p/2$ of divisions give two active cells and the rest two
# quiescent ones, a daughter is still active with chance $f$.
#
# ### The cell cycle is exponential
#
# The paper's cell may divide moments after its birth. For a cycle of nearly fixed length, we pass
# it through 16 stages, whose total time varies by only a quarter of its mean. We set the rate of
# each stage in two ways. One keeps the cycle's mean length, $1/\mu$. The other keeps the untreated
# tumour's growth rate, $\lambda$. That needs the mean of $e^{-\lambda T}$ over cycles of length $T$
# to stay at $\mu/(\mu + \lambda)$.
#
# One function writes the reactions for both changes.


# %%
def reactions_of(model, p=None, stages=1, same_growth=False):
    f, growth = model.f, tc.growth_rate(model)
    p = 2 * f * (1 - f) if p is None else min(p, 2 * f, 2 * (1 - f))
    k = stages * model.mu
    if same_growth:
        k = growth / ((1 + growth / model.mu) ** (1 / stages) - 1)
    cycle = {f"A{i} -> A{i + 1}": k for i in range(1, stages)}
    return cycle | {
        f"A{stages} -> A1 + A1": k * (f - p / 2),
        f"A{stages} -> A1 + Q": k * p,
        f"A{stages} -> Q + Q": k * (1 - f - p / 2),
        "Q -> A1": model.gamma,
    }


# %% [markdown]
# We try them on the book's three tumours: the paper's, and the two that
# [Chapter 8](trials.ipynb) fits. Each keeps its numbers of active and quiescent cells, and the
# calendar of its standard course. The head-and-neck tumour repopulates, so its rates are functions
# of time. The table gives the change in $D_{50}$, the total dose for a TCP of 0.5.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def rebuilt(tumour, **changes):
    """One of the book's tumours as a Branching, and its cells."""
    rates, onset = reactions_of(tumour.model, **changes), []
    mix = tc.Branching(rates).stable_mix()
    n_a, n_q = tumour.cells
    cells = {kind: n_a * x / (1 - mix["Q"]) for kind, x in mix.items()}
    if change := tumour.repopulation:
        onset = [change.day]
        later = replace(tumour.model, **change.changes())
        for text, rate in reactions_of(later, **changes).items():
            pair = rates[text], rate
            rates[text] = lambda t, pair=pair: pair[int(t >= change.day)]
    lq = tumour.sensitivity
    alpha = dict.fromkeys(mix, lq.alpha_a) | {"Q": lq.alpha_q}
    beta = dict.fromkeys(mix, lq.beta_a) | {"Q": lq.beta_q}
    return tc.Branching(rates, alpha, beta, onset), cells | {"Q": n_q}


def d50(tumour, cells, course, guess):
    # This is nearly a straight line, so a few steps find its root.
    def excess(total):
        scaled = course.scaled(total / course.total_dose)
        tcp = tumour.tcp(course.end, cells, scaled)
        return np.log(np.log(tcp) / np.log(0.5))

    return newton(excess, guess, x1=guess - 0.5, tol=1e-3)


CHANGES = {
    "no asymmetric divisions": {"p": 0},
    "as many as $f$ allows": {"p": 1},
    "16 stages, same mean length": {"stages": 16},
    "16 stages, same growth rate": {"stages": 16, "same_growth": True},
}
columns = {"Gy": ["$D_{50}$ in the paper's model", *CHANGES]}
usual, shifts = {}, {}
for name, (tumour, standard, _) in three.items():
    usual[name] = tumour.dose_for(0.5, standard)
    shifts[name] = [
        d50(*rebuilt(tumour, **change), standard, usual[name]) - usual[name]
        for change in CHANGES.values()
    ]
    signed = [f"{x:z.2f}".replace("-", "−") for x in shifts[name]]
    columns[name] = [f"{usual[name]:.1f}", *signed]
table(columns)
sizes = np.abs([*shifts.values()])
say(
    f"""The sisters' choice moves $D_{{50}}$ by at most {num(sizes[:, :2].max(), 1)} Gy. The cycle
    moves it by up to {sizes[:, 2].max():.2f} Gy at the same mean length, and by up to
    {sizes[:, 3].max():.2f} Gy at the same growth rate.""",
    own_model_sisters_gy=sizes[:, :2].max(),
    own_model_same_length_gy=sizes[:, 2].max(),
    own_model_same_growth_gy=sizes[:, 3].max(),
)

# %% [markdown]
# **For all three, the cycle matters and the sisters' choice does not.** A cycle of fixed length
# grows more slowly than an exponential one of the same mean, whose early dividers compound. That is
# nearly all of the change in the head and neck. What remains in the other two comes from their
# resistant quiescent cells: a cell that wakes now stays sensitive for a whole cycle.
#
# The sisters' choice leaves the mean numbers of cells as they were. It changes the TCP only when
# both sisters' lineages have a fair chance to survive, which a curative course makes rare. A weak
# treatment does not, such as that of the paper's Figure 5:

# %%
deaths = {"A1 ->": 0.08, "Q ->": 0.1}
days, curves = np.arange(0, 301, 5), []
for p in (0, 1):
    weak = tc.Branching(reactions_of(tc.Model(), p) | deaths)
    curves.append(weak.tcp(days, {"A1": 100, "Q": 100}))
gap = abs(curves[1] - curves[0]).max()
say(f"The two extremes differ in TCP by up to {num(gap, 2)}.")

# %% [markdown]
# ## Controlling the stem cells is not controlling every cell
#
# Some tumours are thought to be fed by a few stem cells, and three of the paper's authors went on
# to define a TCP for those alone ([Dhawan et al., 2014b](../book/references.md#dhawan2014b)). In
# our illustration a stem cell S renews itself and makes progenitors P. These divide for a while,
# and mature into cells M, which resist radiation but only die. To count some kinds and not others,
# we start $y$ at 1 for those and at 0 for the rest.

# %%
hierarchy = tc.Branching(
    {
        "S -> S + S": 0.02,
        "S -> S + P": 0.08,
        "P -> P + P": 0.1,
        "P -> M": 0.15,
        "M ->": 0.05,
    },
    alpha={"S": 0.25, "P": 0.3, "M": 0.05},
    beta={"S": 0.025, "P": 0.03, "M": 0.005},
)
cells = {"S": 1e8, "P": 1e9, "M": 1e9}
days = np.r_[0, 30:47, 50:501:10]
stem_cells = hierarchy.tcp(days, cells, course, kinds=["S"])
all_cells = hierarchy.tcp(days, cells, course)
eventual = hierarchy.tcp(np.inf, cells, course)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
ax = plots.tcp_axes(np.array([0, days[-1]]))
ax.axvspan(0, course.end, color=plots.SHADE, lw=0, label="the course")
curves = {"no stem cell": stem_cells, "no cell of any kind": all_cells}
for i, (label, curve) in enumerate(curves.items()):
    ax.plot(days, curve, label=label, **plots.series_style(i, marker=False))
plots.legend_above(ax)
show(
    "stem_cells",
    caption=f"""Two meanings of control, under {num(course.total_dose)} Gy in {len(course)}
    fractions. On day {num(course.end)} the chance of no stem cell is
    {num(stem_cells[days == course.end][0])}. The eventual chance of no cell at all is
    {num(eventual)}.""",
    alt="One curve of control rises as the course ends, and the other joins it months later.",
    data={"day": days} | {label: x.round(6) for label, x in curves.items()},
)

# %% [markdown]
# Mature cells linger for months after the outcome is settled. The two curves meet because a
# progenitor here matures faster than it divides, so its lineage always ends. If it divided faster,
# it could regrow the tumour with no stem cell, and the upper curve would overstate control.
#
# ## What is left when control fails
#
# Start from $y = 1 - z$ in place of 1, and the same equations give
# [the generating function](model.ipynb#eq-generating) of the number of survivors, at $z$. Its
# coefficients are the chances of 0, 1, 2… cells, and `tumour.survivors(day, cells, course)` finds
# them with a Fourier transform. We end two of the courses at their $D_{50}$, and compare with the
# Poisson distribution of the same mean, which [Chapter 7](approximations.ipynb) uses.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
left = {}
for name in ("the paper's", "head and neck"):
    tumour, cells = rebuilt(three[name].tumour)
    at_d50 = course.scaled(usual[name] / course.total_dose)
    chances = tumour.survivors(course.end, cells, at_d50, most=7)
    mean = sum(tumour.mean(course.end, cells, at_d50).values())
    left[name] = chances, mean

_, axes = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
data = FigureData("tumour", "survivors", "exact", "Poisson")
for ax, (name, (chances, mean)) in zip(axes, left.items(), strict=True):
    counts = np.arange(len(chances))
    rival = poisson.pmf(counts, mean)
    ax.bar(counts, chances, color=plots.SKY, label="exact")
    ax.plot(counts, rival, "o", color=plots.INK, label="Poisson")
    ax.set(xlabel=f"surviving cells, {name} tumour", xticks=counts)
    data.add(name, counts, chances.round(5), rival.round(5), shown=range(4))
axes[0].set(ylabel="chance")
plots.legend_above(axes[0])
means = " and ".join(num(mean) for _, mean in left.values())
show(
    "survivors",
    caption=f"""Cells left just after the last fraction, at a TCP of 0.5. The means are {means}.""",
    alt="Two bar charts of the number of surviving cells, with Poisson chances as dots.",
    data=data,
)

# %% [markdown]
# In the paper's tumour a survivor seldom divides before the next fraction, so survivors come singly
# and are nearly Poisson. In the head and neck they divide fast and come in families. More cells are
# then packed into fewer failures, and the Poisson formula understates control.
#
# ## Write your own
#
# Edit this cell and run it. A kind is any name. A rate is per cell per day, and may be a function
# of time, such as `lambda t: 0.1 if t < 21 else 0.3` with `breaks=[21]`. Each kind needs an
# $\alpha$ and a $\beta$.

# %%
mine = tc.Branching(
    {
        "Cycling -> Cycling + Cycling": 0.1,
        "Cycling -> Resting": 0.05,
        "Resting -> Cycling": 0.02,
    },
    alpha={"Cycling": 0.35, "Resting": 0.2},
    beta={"Cycling": 0.035, "Resting": 0.02},
)
my_cells = {"Cycling": 1e7, "Resting": 1e7}
my_course = tc.Schedule.parse("30x2")

totals = my_course.total_dose * np.linspace(0.4, 1.6, 31)
response = []
for total in totals:
    scaled = my_course.scaled(total / my_course.total_dose)
    response.append(mine.tcp(scaled.end, my_cells, scaled))

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots()
ax.plot(totals, response, color=plots.BLUE)
ax.set(xlabel="total dose (Gy)", ylabel="final TCP", ylim=(-0.02, 1.04))
show(
    "own_response",
    caption=f"""The dose–response curve of your model, in {len(my_course)} fractions that end on day
    {num(my_course.end)}.""",
    alt="Tumour control probability against the total dose, for the reader's own model.",
    data={"total dose (Gy)": totals, "final TCP": np.round(response, 6)},
)

# %% [markdown]
# ## What to take away
#
# - Any kinds of cell that do not interact need one equation each, however many cells there are.
# - For the book's three tumours, whether sisters choose independently hardly moves the dose. The
#   shape of the cell cycle moves it far more.
# - Say which cells must die. Control of the stem cells is eventual control only if no other kind
#   can last by itself.
#
# ## Exercises
#
# **Exercise 1.** In the paper's tumour, let one division in $10^7$ also make a resistant cell,
# which divides at the same rate and has $\alpha = 0.1$ per Gy and $\beta = 0.01$ per Gy². What is
# the TCP of 35 × 2 Gy? And if a thousand such cells are there from the start?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
model = three["the paper's"].tumour.model
mutation = {"A1 -> A1 + R": 1e-7 * model.mu, "R -> R + R": model.mu}
mutating = tc.Branching(
    reactions_of(model) | mutation,
    alpha={"A1": 0.487, "Q": 0.155, "R": 0.1},
    beta={"A1": 0.055, "Q": 0.055, "R": 0.01},
)
cells = {"A1": 5e8, "Q": 5e8}
arising = mutating.tcp(course.end, cells, course)
present = mutating.tcp(course.end, cells | {"R": 1e3}, course)
say(
    f"""Mutations during the course take the TCP from {num(chapter_6, 4)} to {num(arising, 4)}.
    A clone that is there already takes it to {num(present, 2)}."""
)

# %% [markdown]
# **Exercise 2.** A tumour has $9 \times 10^6$ cells with oxygen, for which $\alpha = 0.35$ per Gy
# and $\beta = 0.035$ per Gy², and $10^6$ hypoxic ones, which respond as if to 40% of the dose. None
# divides. Find $D_{50}$ for 5 and for 30 weekday fractions, when a hypoxic cell regains oxygen at
# 0, 0.1 and 0.3 per day.


# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
def short_of_half(total, fractions, rate):
    tumour = tc.Branching(
        {"H -> O": rate, "O ->": 0},
        alpha={"O": 0.35, "H": 0.35 * 0.4},
        beta={"O": 0.035, "H": 0.035 * 0.4**2},
    )
    course = tc.Schedule.regular(fractions, total / fractions)
    return 0.5 - tumour.tcp(course.end, {"O": 9e6, "H": 1e6}, course)


columns = {"rate per day": [0, 0.1, 0.3]}
for N in (5, 30):
    columns[f"$D_{{50}}$ in {N} fractions (Gy)"] = [
        f"{brentq(short_of_half, 20, 100, (N, rate), xtol=1e-3):.1f}"
        for rate in columns["rate per day"]
    ]
table(columns)
say("Reoxygenation takes time, so the long course gains far more from it.")
