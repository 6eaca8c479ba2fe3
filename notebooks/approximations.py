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
# # How good are the older approximations?
#
# Many TCP calculations use a formula that fits on one line. When is that line enough? The paper
# argues for its own method because earlier models treat the two compartments as independent. It
# does not compute how much that matters. With the exact TCP in hand, we can.
#
# We first write out the older models, and compare each with the exact TCP at constant death rates.
# Then we look more closely at independence. Last, we try the models on real courses of
# radiotherapy, where an error can be stated in gray.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
death_a = 1.5  # active death rate, first treatment (1/day)
death_q = 0.4  # quiescent death rate, first treatment (1/day)
low_death_a = 0.08  # active death rate, second treatment (1/day)
low_death_q = 0.1  # quiescent death rate, second treatment (1/day)
n_a = 100  # active at time 0 (cells)
n_q = 100  # quiescent at time 0 (cells)
course_n_a = 500_000_000  # active at the start of a course (cells)
course_n_q = 500_000_000  # quiescent at the start of a course (cells)
course_death_a = 0.0  # active death rate, other causes (1/day)
course_death_q = 0.0  # quiescent death rate, other causes (1/day)
alpha_a = 0.487  # linear radiosensitivity, active cells (1/Gy)
beta_a = 0.055  # quadratic radiosensitivity, active cells (1/Gy²)
alpha_q = 0.155  # linear radiosensitivity, quiescent cells (1/Gy)
beta_q = 0.055  # quadratic radiosensitivity, quiescent cells (1/Gy²)
repair_half_time = None  # None keeps fractions from interacting (days)
schedule = None  # your own course (file or shorthand)
drug = None  # a drug given with every course (days, half-life, rates)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import astuple, replace
from fractions import Fraction
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import SymLogNorm
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
    begin,
    bound,
    describe,
    gray,
    num,
    say,
    show,
    table,
)
from tcp_book.course import Tumour, own_example, reference_course

begin(globals())

# %% [markdown]
# ## Counting survivors: the binomial and Poisson formulas
#
# The oldest approach goes back to [Munro and Gilbert (1961)](../book/references.md#munro1961). It
# ignores division and waking: each cell either survives the treatment or dies. Let $S_a$ and $S_q$
# be the chances that an active and a quiescent cell survive. At constant death rates,
# $S_a = e^{-\Gamma_a t}$ and $S_q = e^{-\Gamma_q t}$. For a course of fractions they come from the
# linear-quadratic (LQ) model of Chapter 6. Control needs every cell to die, which gives the
# **binomial** formula,
#
# <a id="eq-binomial"></a>
#
# $$
# \text{TCP} = (1 - S_a)^{n_a} (1 - S_q)^{n_q} .
# $$
#
# With many cells, control is likely only once each $S$ is small. Then $1 - S \approx e^{-S}$, and
# we get the **Poisson** formula. Its exponent is the expected number of survivors:
#
# <a id="eq-poisson"></a>
#
# $$
# \text{TCP} = e^{-n_a S_a - n_q S_q} .
# $$
#
# We try every model under two constant treatments. Their default rates are the high ones of the
# paper's Figure 3 and the low ones of its Figure 5. A model's **error** is its largest difference
# from the exact TCP, at any time.

# %%
first = tc.Model(mu, gamma, f, death_a, death_q)
second = tc.Model(mu, gamma, f, low_death_a, low_death_q)
all_times = np.geomspace(1e-8, 1e16, 5001)  # days, about 1% apart


def poisson(model, t, n_a, n_q):
    S_a = np.exp(-model.death_a * t)
    S_q = np.exp(-model.death_q * t)
    return np.exp(-n_a * S_a - n_q * S_q)


@cache
def exact_tcp(model, n_a, n_q):
    return tc.tcp(model, all_times, n_a, n_q)


def error(method, model, n_a, n_q):
    exact = exact_tcp(model, n_a, n_q)
    return abs(method(model, all_times, n_a, n_q) - exact).max()


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def rounded(gap):
    return num(round(gap, 5), 2) if gap >= 1e-5 else "less than 10⁻⁵"


say(
    f"""Under the first treatment, the Poisson formula has an error of
    {rounded(error(poisson, first, n_a, n_q))}."""
)

# %% [markdown]
# ## One compartment with division: Zaider and Minerbo
#
# [Zaider and Minerbo (2000)](../book/references.md#zaider2000) let the cells divide during
# treatment. They have only one kind of cell, with one death rate $\Gamma$. That is our model with
# $f = 1$ and all $N = n_a + n_q$ cells active. The first of
# [the survival equations](final_value.ipynb#eq-survival) then reads
# $dy/d\tau = (\mu - \Gamma)\,y - \mu y^2$, which is linear in $1/y$. Solving it gives the paper's
# Eq. 3, [with a slip mended](../book/slips.ipynb):
#
# <a id="eq-zaider-minerbo"></a>
#
# $$
# \text{TCP} = \left[1 - \frac{g(t)}{1 + \mu\,g(t) \int_0^t dz / g(z)}\right]^{N} .
# $$
#
# Here $g(t) = S(t)\,e^{\mu t}$ is the mean size of one cell's lineage, and $S(t) = e^{-\Gamma t}$
# at a constant rate.
#
# Our tumour has two death rates, and this model has room for one. We try two choices:
#
# - The **naive** rate is that of the active cells, $\Gamma_a$.
# - The **fitted** rate is the one with the smallest error. This is the fairer test, since a user of
#   the model would fit it to the whole tumour's response.
#
# Raising $\Gamma$ lifts the whole curve. So the error is smallest when the curve strays as far
# above the exact TCP as it does below.


# %%
@cache
def fitted_rate(model, n_a, n_q):
    exact = exact_tcp(model, n_a, n_q)

    def imbalance(rate):
        single = replace(model, death_a=rate)
        gap = tc.zaider_minerbo(single, all_times, n_a, n_q) - exact
        return round(gap.max() + gap.min(), 9)  # drops rounding error

    too_high = 2 * (model.mu + max(model.death_a, model.death_q))
    return brentq(imbalance, 0, too_high, xtol=1e-18, rtol=1e-9)


def fitted_zaider_minerbo(model, t, n_a, n_q):
    single = replace(model, death_a=fitted_rate(model, n_a, n_q))
    return tc.zaider_minerbo(single, t, n_a, n_q)


# %% [markdown]
# ## Two compartments, taken to be independent
#
# [Dawson and Hillen (2006)](../book/references.md#dawson2006) brought the quiescent compartment
# into the TCP. As the paper describes their model, it differs from ours in two ways. We test them
# one at a time.
#
# 1. **Every newborn cell rests**, which is $f = 0$. We solve that model exactly, so that the value
#    of $f$ is its only error.
# 2. The numbers of active and quiescent cells are **independent**. The chance of $i$ active and $j$
#    quiescent cells is then a product, $p_{i,j} = P_i\,Z_j$.
#
# The paper finds the second step in [Hillen et al. (2010)](../book/references.md#hillen2010) too.
# It credits Maler and Lutscher with pointing out that the step fails for small populations. Here
# we derive the TCP that follows from independence, for any $f$. The derivation is our own, and the
# result is not those authors' formula.
#
# Put the product into [the master equation](model.ipynb#eq-master) and sum over $j$. The waking
# term contains $\sum_j j Z_j$, which is the mean number of quiescent cells, $\bar n_q$. So the
# active compartment is fed by the *mean* of the other one. Summing over $i$ shows the same for the
# quiescent compartment. The tumour comes apart into two processes:
#
# - An active cell doubles at rate $\mu f^2$. It leaves its compartment at rate
#   $\mu(1-f)^2 + \Gamma_a$, by dividing into two quiescent cells or by dying. New active cells
#   arrive at rate $\gamma\,\bar n_q(t)$.
# - A quiescent cell leaves at rate $\gamma + \Gamma_q$. New ones arrive singly at rate
#   $2\mu f(1-f)\,\bar n_a(t)$, and in pairs at rate $\mu(1-f)^2\,\bar n_a(t)$.
#
# The means still obey [the mean equations](model.ipynb#eq-means) exactly. Now work backwards from a
# final time $t^*$, as in Chapter 3. Say that a cell *lasts* if it, or a descendant, is still in the
# cell's own compartment at $t^*$. Let $u$ be the chance that an active cell at time $t$ lasts, and
# $v$ the chance that a quiescent one does. Both are 1 at $\tau = 0$, where $\tau = t^* - t$, and
#
# <a id="eq-apart"></a>
#
# $$
# \begin{aligned}
# \frac{du}{d\tau} &= \mu f^2 u(1-u) - \big[\mu(1-f)^2 + \Gamma_a\big]\,u \\
# \frac{dv}{d\tau} &= -(\gamma + \Gamma_q)\,v .
# \end{aligned}
# $$
#
# Next, count the arrivals that last. An active arrival lasts with chance $u$, a quiescent one with
# chance $v$, and at least one of a pair with chance $1 - (1-v)^2 = v(2 - v)$.
# The arrival rates are not random, so the count has a Poisson distribution. Its mean is
#
# <a id="eq-arrivals"></a>
#
# $$
# \begin{aligned}
# W = \int_0^{t^*} \big\{ & \gamma\,\bar n_q\,u + 2\mu f(1-f)\,\bar n_a\,v \\
# &+ \mu(1-f)^2\,\bar n_a\,v(2-v) \big\}\,d\tau .
# \end{aligned}
# $$
#
# In the integral, $u$ and $v$ are taken at $\tau$, and the means at the time $t = t^* - \tau$.
#
# The tumour is controlled if no original cell lasts and no arrival does. The second has the chance
# $e^{-W}$. For the first we take $u$ and $v$ at the start of treatment, where $\tau = t^*$:
#
# <a id="eq-independent"></a>
#
# $$
# \text{TCP} = (1 - u)^{n_a}\,(1 - v)^{n_q}\,e^{-W} .
# $$
#
# The code integrates $u$, $v$ and $W$ together. We check it on day 100, for 100 + 100 cells at the
# rates of the paper's Figure 5.


# %%
def independent(model, t_final, n_a, n_q):
    mu, gamma, f = model.mu, model.gamma, model.f
    aa, aq, qq = mu * f**2, 2 * mu * f * (1 - f), mu * (1 - f) ** 2

    def slope(tau, state):
        u, v, _ = state
        t = max(t_final - tau, 0)
        mean_a, mean_q = tc.mean_populations(model, t, n_a, n_q)
        return [
            aa * u * (1 - u) - (qq + model.death_a) * u,
            -(gamma + model.death_q) * v,
            gamma * mean_q * u + mean_a * (aq * v + qq * v * (2 - v)),
        ]

    tight = {"rtol": 1e-9, "atol": 1e-14}
    path = solve_ivp(slope, (0, t_final), [1, 1, 0], "DOP853", **tight)
    u, v, W = path.y[:, -1]
    return (1 - u) ** n_a * (1 - v) ** n_q * np.exp(-W)


figure_5 = tc.Model(death_a=0.08, death_q=0.1)
ours = independent(figure_5, 100, 100, 100)
library = tc.independent_compartments(figure_5, 100, 100, 100)
say(
    f"""Independence gives a TCP of {num(ours)}, which is within
    {bound(abs(ours - library))} of `tc.independent_compartments`. The
    exact TCP is {num(tc.tcp(figure_5, 100, 100, 100))}."""
)

# %% [markdown]
# The derivation shows the flaw. New cells keep arriving from the *average* tumour, even in a tumour
# that has already died out.
#
# ## Each model beside the exact answer
#
# The library has each of these models, and they all take the same arguments as `tc.tcp`.

# %%
methods = {
    "LQ, Poisson": tc.lq_poisson,
    "LQ, binomial": tc.lq_binomial,
    "Zaider–Minerbo, naive": tc.zaider_minerbo,
    "Zaider–Minerbo, fitted": fitted_zaider_minerbo,
    "f = 0": tc.dawson_hillen,
    "independence": tc.independent_compartments,
}
treatments = {"first treatment": first, "second treatment": second}

# %% [markdown]
# In the figure, the broad grey curve is the exact TCP. A curve to the left of it promises control
# too early. A curve to the right is too cautious.
#
# The table then gives each model's error. Its first row is a check. Where the exact TCP stays near
# 0, a small error shows only that the model predicts failure too.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# The row, colour and dash of each method.
looks = [(0, plots.SKY, "-"), (0, plots.INK, ":")]
looks += [(1, plots.ORANGE, "-."), (1, plots.RED, "-")]
looks += [(2, plots.BLUE, "--"), (3, plots.PURPLE, "-")]

shown, cells, left_out = {}, (n_a, n_q), ""
for title, model in treatments.items():
    if tc.tcp_limit(model, *cells) >= 0.1:
        shown[title] = model
    else:
        left_out += f" The {title} is not drawn: its TCP stays below 0.1."
if not shown:
    shown, cells = (
        {"treatment of the paper's Figure 3": tc.Model()},
        (100, 100),
    )

figure = plt.figure(figsize=(7.6, 6.4))
axes = figure.subplots(
    4, len(shown), sharex="col", sharey=True, squeeze=False
)
data, values = {}, ""
for column, (title, model) in zip(axes.T, shown.items(), strict=True):
    rising = [model, replace(model, mu=0), replace(model, f=0)]
    times = scales.time_grid(rising, *cells)
    curves = {"treatment": [title] * len(times), "time (days)": times}
    curves["exact"] = tc.tcp(model, times, *cells)
    for ax in column:
        ax.plot(times, curves["exact"], color="0.78", lw=6, label="exact")
    for name, (row, colour, dash) in zip(methods, looks, strict=True):
        curves[name] = methods[name](model, times, *cells)
        column[row].plot(times, curves[name], dash, c=colour, label=name)
    column[0].set_title(title, size=11.5)
    plots.time_axis(column[-1], times)
    for heading, numbers in curves.items():
        data.setdefault(heading, []).extend(numbers)
    values += f""" The {title} has {describe(model)}. Its fitted rate is
    {num(fitted_rate(model, *cells), 2)} per day."""
for row in axes:
    row[0].set(ylabel="TCP", ylim=(-0.06, 1.06), yticks=[0, 0.5, 1])
    row[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(
    "older_models",
    caption=f"""The older models (thin lines) over the exact TCP (grey), for
    {num(cells[0])} active and {num(cells[1])} quiescent cells.
    {values} {left_out}""",
    alt="""A grid of plots of TCP against time. Each sets one family of
    older models over the exact curve.""",
    data=data,
)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
columns = {"": ["highest exact TCP", *(f"error of {m}" for m in methods)]}
for title, model in treatments.items():
    errors = [error(m, model, n_a, n_q) for m in methods.values()]
    highest = tc.tcp_limit(model, n_a, n_q)
    columns[title] = [rounded(x) for x in (highest, *errors)]
table(columns)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Zaider and Minerbo's model is the worst of all with the naive rate, and very good with the fitted
# one. So one compartment can describe this tumour, as the paper says. But its death rate must be
# measured on the whole tumour, and not on the active cells alone.
#
# The other models do much better under the first treatment than under the second. The first kills
# most cells before they can divide or wake, so it matters less how a model treats those events.

# %% [markdown]
# ## How early or late, for other sizes and strengths
#
# The TCP of a large tumour rises steeply. A curve that is only a little late can then have an error
# near 1, just like one that is very late. To tell them apart, we find the time at which each model
# reaches a TCP of 0.5. Its **lateness** is the percentage by which that time exceeds the exact one.
#
# In every model, $\ln \text{TCP}$ is proportional to the number of cells. So we solve once, for one
# cell of the starting mix, and raise the result to the power of each size.


# %%
@cache
def days_to_half(method, model, sizes):
    active = n_a / (n_a + n_q)
    one_cell = method(model, all_times, active, 1 - active)
    so_far = np.maximum.accumulate(one_cell)  # a model's TCP may fall
    days = [
        np.interp(0.5, so_far**n, all_times, right=np.inf) for n in sizes
    ]
    return np.array(days)


def lateness(method, model, sizes):
    exact = days_to_half(tc.tcp, model, sizes)
    exact = np.where(exact < np.inf, exact, np.nan)  # no time to compare
    return 100 * (days_to_half(method, model, sizes) / exact - 1)


def stronger(multiple):
    return tc.Model(mu, gamma, f, multiple * death_a, multiple * death_q)


# %% [markdown]
# In each panel below, the tumour gets larger from left to right, and the treatment gets stronger
# from bottom to top. The fitted Zaider–Minerbo model has no panel, since every square would need
# its own fit.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def square_text(percent):
    if not np.isfinite(percent):
        return "never" if percent > 0 else ""
    if percent >= 1000:
        return ">999"
    return f"{percent:+.0f}".replace("-", "−") if round(percent) else "0"


powers = 2.0 ** np.arange(-5, 20)
shrinking = [m for m in powers if scales.phase(stronger(m)) == "shrinking"]
multiples = sorted({1.0, *shrinking[:7]})
own = n_a + n_q  # this size takes the place of any that is close to it
sizes = [n for n in (2, 20, 1e3, 1e6, 1e9) if not own / 2 < n < 2 * own]
sizes = tuple(sorted([own, *sizes]))

figure, axes = plt.subplots(
    2, 2, figsize=(7.2, 6.4), sharex=True, sharey=True
)
norm = SymLogNorm(linthresh=10, vmin=-1000, vmax=1000)
names = "LQ, Poisson", "Zaider–Minerbo, naive", "f = 0", "independence"
data = dict(
    zip(("cells", "multiple"), np.meshgrid(sizes, multiples), strict=True)
)
corner = sizes.index(own) - 0.5, multiples.index(1) - 0.5
for ax, name in zip(axes.flat, names, strict=True):
    rows = [lateness(methods[name], stronger(m), sizes) for m in multiples]
    late = data[f"{name} (% late)"] = np.round(rows, 2)
    ax.imshow(late, "RdBu", norm, aspect="auto", origin="lower")
    for (row, column), percent in np.ndenumerate(late):
        ink = "white" if 50 < abs(percent) < np.inf else plots.INK
        place = {"ha": "center", "va": "center", "size": 10}
        ax.text(column, row, square_text(percent), color=ink, **place)
    ax.add_patch(plt.Rectangle(corner, 1, 1, fill=False, lw=2))
    ax.set_title(name, size=11.5)
    ax.set_facecolor(plots.SHADE)
    ax.tick_params(labelsize=9.5)
labels = [num(size).replace("\u00a0", "") for size in sizes]
ax.set_xticks(range(len(sizes)), labels)
ax.set_yticks(range(len(multiples)), [str(Fraction(m)) for m in multiples])
figure.supxlabel("cells at the start", size=11.5)
figure.supylabel("multiple of the first treatment's death rates", size=11.5)
show(
    "error_maps",
    caption=f"""By what percentage each model is late (blue) or early (red)
    in reaching a TCP of 0.5. The outlined square has {num(n_a)} active and
    {num(n_q)} quiescent cells, and {describe(first)}. Every tumour starts
    with that share of active cells. A square is blank if the exact TCP never
    reaches 0.5. It says “never” if the exact TCP does and the model's does
    not.""",
    alt="""Four coloured tables of the error in time, by size of tumour and
    strength of treatment, one for each model.""",
    data=data,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The naive model is early everywhere. The other three are close to the exact time under the
# strongest treatment, once there are more than a few cells. Independence goes far wrong only under
# the weakest.
#
# The Poisson formula seems to recover in the bottom row, but that is luck. It leaves out division,
# which delays control, and waking, which hastens it. In that row the two nearly cancel.

# %% [markdown]
# ## Does independence fail only for small tumours?
#
# The paper says that independence fails for small populations. It adds that a large tumour is small
# too, in the last stage of its treatment. If so, starting with more cells need not remove the
# error. We test this on tumours that start half active. We also try $f = 0$, in both the exact and
# the independent model, because that is Dawson and Hillen's case.

# %%
pairs = np.geomspace(1, 1e8, 17).round()  # of one cell of each kind
cases = treatments | {"second, with $f$ = 0": replace(second, f=0)}

by_size = {}
for name, model in cases.items():
    exact = exact_tcp(model, 1, 1)
    apart = tc.independent_compartments(model, all_times, 1, 1)
    by_size[name] = [abs(apart**n - exact**n).max() for n in pairs]

# %% jupyter={"source_hidden": true} tags=["remove-input"]
picks = [0, 2, 4, 8, 16]
columns = {"cells at the start": 2 * pairs[picks]}
for name, errors in by_size.items():
    columns[name] = [rounded(errors[i]) for i in picks]
table(columns)
largest_first, largest_second = (max(by_size[name]) for name in treatments)
say(
    f"""The table gives the error of independence. Over this range of sizes,
    its largest value is {rounded(largest_first)} under the first treatment,
    and {rounded(largest_second)} under the second.""",
    independence_error_first=largest_first,
    independence_error_second=largest_second,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Under the first treatment the error is small at every size. Under the second it does not fade as
# the tumour gets larger, at either $f$. This bears out the paper's point about the last stage:
# every tumour is small by the time that its control is decided.

# %% [markdown]
# The source of the error is in [the formula for $W$](#eq-arrivals). An active cell and its
# quiescent relatives belong to one lineage, so they tend to be present together or absent
# together. Independence counts them as separate threats. If cells die before they can divide or
# wake, they have few relatives, and there is little to get wrong.
#
# ## On a course of fractions, in gray
#
# For a course of radiotherapy, the natural measure of an error is dose. We keep the calendar and
# scale every fraction, until a model gives a TCP of 0.5 at the end of the course. That total dose
# is the model's $D_{50}$.
#
# The tumour and the first course are those of [Chapter 6](schedules.ipynb). The other two courses
# are short ones. CHART ([Saunders et al., 2010](../book/references.md#saunders2010)) has 36 small
# fractions, and HYPO-RT-PC ([Widmark et al., 2019](../book/references.md#widmark2019)) has 7 large
# ones.
#
# Every model can take a drug, as one more cause of death. The LQ formulas have no division to speed
# up, so **this section leaves out accelerated repopulation**.

# %%
tumour = Tumour.of(globals())
base_name, base = reference_course(schedule)
courses = {base_name: base}
for name in ("CHART", "HYPO-RT-PC 42.7 Gy"):
    courses[name] = tc.published_schedules()[name]


def final_tcp(method, tumour, course, dose):
    with own_example():  # no warnings about doses that we make up
        scaled = tumour.treatment(course.scaled(dose / course.total_dose))
    return method(tumour.model, course.end, *tumour.cells, scaled)


def exact_d50(tumour, course):
    treatment = tumour.treatment(course)
    return tc.dose_for_tcp(tumour.model, treatment, 0.5, *tumour.cells)


d50 = {name: exact_d50(tumour, course) for name, course in courses.items()}

# %% [markdown]
# For each older model we search for $D_{50}$ near the exact value. The naive Zaider–Minerbo model
# takes the $\alpha$ and $\beta$ of the active cells.


# %%
def half_way(rising, guess):
    """Where a rising TCP crosses 0.5, or nan if it is not found."""
    for width in (1.1, 2, 100):
        low, high = guess / width, guess * width
        if 0 < high < 1e5 and rising(low) < 0.5 < rising(high):
            return brentq(lambda x: rising(x) - 0.5, low, high, rtol=1e-6)
    return np.nan


def extra_dose(method, tumour, name):
    def rising(dose):
        return final_tcp(method, tumour, courses[name], dose)

    return half_way(rising, d50[name]) - d50[name]


# %% [markdown]
# The fitted model multiplies that $\alpha$ and $\beta$ by one factor. We choose the factor to give
# the exact $D_{50}$ on the first course. The other two courses then test the fit.
#
# We also need a yardstick for the errors. A tumour's $\alpha$ and $\beta$ are seldom known to
# within a tenth, so we see how far $D_{50}$ moves when they are a tenth lower.


# %%
def more_sensitive(factor):
    values = factor * np.array(astuple(tumour.sensitivity))
    return replace(tumour, sensitivity=tc.Sensitivity(*values))


def one_compartment(factor):
    single = more_sensitive(factor)
    return final_tcp(tc.zaider_minerbo, single, base, d50[base_name])


factor = half_way(one_compartment, 1) if d50[base_name] < np.inf else np.nan
weaker_d50 = exact_d50(more_sensitive(0.9), base)


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def signed(dose):
    if np.isnan(dose):
        return "none found"
    return (
        f"{dose:+.2f} Gy".replace("-", "−") if round(dose, 2) else "0.00 Gy"
    )


rows = {name: (method, tumour) for name, method in methods.items()}
if factor > 0:
    rows["Zaider–Minerbo, fitted"] = (
        tc.zaider_minerbo,
        more_sensitive(factor),
    )
else:
    del rows["Zaider–Minerbo, fitted"]
columns = {"": ["exact $D_{50}$", *(f"error of {m}" for m in rows)]}
for name in courses:
    errors = [extra_dose(*row, name) for row in rows.values()]
    columns[name] = [gray(d50[name]), *map(signed, errors)]
table(columns)
say(
    rf"""A positive error means that the model asks for too much dose. The
    fitted factor is {num(factor)}. With every $\alpha$ and $\beta$ a tenth
    lower, the exact $D_{{50}}$ of the first course is {gray(weaker_d50)}, in
    place of {gray(d50[base_name])}."""
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Independence is harmless on all three courses, and $f = 0$ nearly so. One compartment does far
# worse, and its fit does not carry over to the other two courses.
#
# The Poisson formula ignores regrowth, and yet asks for too much dose. That is because it also
# ignores waking, which turns resistant cells into sensitive ones. Even so, its error is smaller
# than the yardstick.

# %% [markdown]
# ### What independence costs in TCP
#
# We can now put a number on the paper's objection. We compare the independent model's TCP with the
# exact one at the end of each course. A TCP near 0 or 1 would hide an error, so we try each course
# at its $D_{50}$ as well as at its own dose.

# %%
gaps = []
for name, course in courses.items():
    for dose in {course.total_dose, d50[name]} - {np.inf}:
        exact = final_tcp(tc.tcp, tumour, course, dose)
        apart = final_tcp(tc.independent_compartments, tumour, course, dose)
        gaps.append(abs(apart - exact))

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""Treating the active and quiescent cells as independent changes the
    TCP by **{rounded(max(gaps))}** on the worst of three courses of
    radiotherapy. At constant death rates of {num(low_death_a)} (active) and
    {num(low_death_q)} (quiescent) per day, it changes the TCP by
    **{rounded(largest_second)}** at worst, for tumours of 2 to
    {num(2 * pairs[-1])} cells.""",
    quote="independence",
    independence_error_courses=max(gaps),
)

# %% [markdown]
# ### When the simple formula is enough
#
# The Poisson formula leaves out only division and waking. Those take times of about $1/\mu$ and
# $1/\gamma$. So for a tumour of many cells, the formula is enough if the course is much shorter
# than both. For a single instant fraction on day 0, the binomial formula is exact.
#
# For a longer course, compare the formula's error with the yardstick. If the error is the smaller,
# the exact method will add little to your estimate of the dose.
#
# The formula is not enough for a question about *time*. It cannot say what a pause costs, what
# repopulation does, or how much $f$ matters.
#
# ## What to take away
#
# - The Poisson and binomial formulas differ only for very few cells. Both leave out division and
#   waking, which matters little in a short course.
# - One compartment needs a death rate that is fitted to the whole tumour. A fit to one treatment
#   may fail on another.
# - Independence gets the mean numbers of cells right, but forgets that cells come in lineages. It
#   is safest when cells die before they can divide or wake. A large tumour does not make it safe.
# - Judge an approximation in time or in dose, as well as in TCP. A steep curve turns a small shift
#   into a large error.
#
# ## Exercises
#
# **Exercise 1.** Name a case in which the Zaider–Minerbo formula and the independence approximation
# are both exact. Check it.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
single = replace(figure_5, f=1)
one_kind = error(tc.zaider_minerbo, single, 10, 0)
factorised = error(tc.independent_compartments, single, 10, 0)
say(
    f"""Take $f = 1$ and no quiescent cells. That compartment then stays
    empty, and a constant is independent of anything. For ten cells at the
    rates of the paper's Figure 5, the errors of the two models are at most
    {bound(one_kind)} and {bound(factorised)}."""
)

# %% [markdown]
# **Exercise 2.** Measure the dependence directly. Start from one active cell at the rates of the
# paper's Figure 5, and solve the master equation. Compare the chance $p_{0,0}$ that both
# compartments are empty with the product $P_0 Z_0$ of the chances that each one is.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
days = [4, 8, 15, 30]
p = tc.solve_master(figure_5, days, 1, 0).probabilities
no_active, no_quiescent = p[:, 0, :].sum(axis=1), p[:, :, 0].sum(axis=1)
table(
    {
        "time (days)": days,
        "both empty": p[:, 0, 0],
        "product": no_active * no_quiescent,
    }
)
say(
    """Independence would make the last two columns equal. Two effects pull
    them apart. Early on, a cell that has left one compartment may well be
    in the other, which makes it less likely that both are empty. Later,
    many lineages have ended and are absent from both, which makes it more
    likely."""
)
