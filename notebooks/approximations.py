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
# # How good are the older approximations?
#
# Many TCP calculations use a formula that fits on one line. When is that line enough? The paper
# argues for its own method because earlier models treat the two compartments as independent. With
# the exact TCP in hand, we can compute how much that matters.
#
# We compare the older models with it, first at constant death rates, and then on courses of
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
repopulation_day = None  # when repopulation starts; None is never (days)
repopulation_mu = None  # division rate from then on (1/day)
repopulation_gamma = None  # waking rate from then on (1/day)
repopulation_f = None  # f from then on (probability)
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
    bound,
    describe,
    gray,
    num,
    printed,
    read_parameters,
    say,
    show,
    table,
)
from tcp_book.course import own_example, three_tumours

given = read_parameters(
    mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q,
    low_death_a=low_death_a, low_death_q=low_death_q, n_a=n_a, n_q=n_q,
    course_n_a=course_n_a, course_n_q=course_n_q,
    course_death_a=course_death_a, course_death_q=course_death_q,
    alpha_a=alpha_a, beta_a=beta_a, alpha_q=alpha_q, beta_q=beta_q,
    repair_half_time=repair_half_time, schedule=schedule, drug=drug,
    repopulation_day=repopulation_day, repopulation_mu=repopulation_mu,
    repopulation_gamma=repopulation_gamma, repopulation_f=repopulation_f,
)  # fmt: skip
n_a, n_q = given.n_a, given.n_q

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
# When each $S$ is small, $1 - S \approx e^{-S}$, and we get the **Poisson** formula. Its exponent
# is the expected number of survivors:
#
# <a id="eq-poisson"></a>
#
# $$
# \text{TCP} = e^{-n_a S_a - n_q S_q} .
# $$
#
# We try every model under two constant treatments, by default those of the paper's Figures 3 and 5.
# A model's **error** is its largest difference from the exact TCP, at any time.

# %%
first = given.model
second = replace(
    first, death_a=given.low_death_a, death_q=given.low_death_q
)
treatments = {"first treatment": first, "second treatment": second}
all_times = np.geomspace(1e-8, 1e16, 5001)  # days, about 1% apart


@cache
def exact_tcp(model, n_a, n_q):
    return tc.tcp(model, all_times, n_a, n_q)


def error(method, model, n_a, n_q):
    exact = exact_tcp(model, n_a, n_q)
    return abs(method(model, all_times, n_a, n_q) - exact).max()


# %% [markdown]
# ## One compartment with division: Zaider and Minerbo
#
# [Zaider and Minerbo (2000)](../book/references.md#zaider2000) let the cells divide during
# treatment. They have only one kind of cell, with one death rate $\Gamma$. That is our model with
# $f = 1$ and all cells active. The first of
# [the survival equations](final_value.ipynb#eq-survival) then reads
# $dy/d\tau = (\mu - \Gamma)\,y - \mu y^2$, which is linear in $1/y$. Solving it gives the paper's
# Eq. 3, [with a slip mended](../book/slips.ipynb):
#
# <a id="eq-zaider-minerbo"></a>
#
# $$
# \begin{aligned}
# \text{TCP} &= (1 - y)^{n_a + n_q} , \\
# y &= \frac{g(t)}{1 + \mu\,g(t) \int_0^t dz / g(z)} .
# \end{aligned}
# $$
#
# Here $g(t) = e^{(\mu - \Gamma) t}$ is the mean size of one cell's lineage.
#
# Our tumour has two death rates, and this model has room for one. The **naive** choice is the
# active cells' rate, $\Gamma_a$. The **fitted** one is the rate with the smallest error.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
@cache
def fitted_rate(model, n_a, n_q):
    exact = exact_tcp(model, n_a, n_q)
    # Both curves only rise, so just the ends of a flat stretch can matter.
    _, rises = np.unique(exact.round(9), return_index=True)
    ends = np.union1d(rises, rises - 1)

    def imbalance(rate):  # the best curve strays as far above as below
        single = replace(model, death_a=rate)
        curve = tc.zaider_minerbo(single, all_times[ends], n_a, n_q)
        gap = curve - exact[ends]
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
# 1. **Every newborn cell rests**, which is $f = 0$. We solve that model exactly.
# 2. The numbers of active and quiescent cells are **independent**. The chance of $i$ active and $j$
#    quiescent cells is then a product, $p_{i,j} = P_i\,Z_j$.
#
# The paper finds the second step in [Hillen et al. (2010)](../book/references.md#hillen2010) too,
# and credits Maler and Lutscher with pointing out that it fails for small populations. The
# derivation below, for any $f$, is our own, and its result is not those authors' formula.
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
# We integrate $u$, $v$ and $W$ together, up to day 100 of the paper's Figure 5.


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
# The flaw is in $W$. It counts each arrival that lasts as a separate threat, though relatives tend
# to be present together or absent together. So a lineage that branches across the compartments is
# counted more than once.
#
# ## Each model beside the exact answer
#
# In the library, each model takes the same arguments as `tc.tcp`. The table below the figure gives
# their errors. Where the exact TCP stays near 0, a small error shows only that the model predicts
# failure too.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
methods = {
    "LQ, Poisson": tc.lq_poisson,
    "LQ, binomial": tc.lq_binomial,
    "Zaider–Minerbo, naive": tc.zaider_minerbo,
    "Zaider–Minerbo, fitted": fitted_zaider_minerbo,
    "f = 0": tc.dawson_hillen,
    "independence": tc.independent_compartments,
}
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
    shown["treatment of the paper's Figure 3"] = tc.Model()
    cells = 100, 100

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
def rounded(gap):
    return num(round(gap, 5), 2) if gap >= 1e-5 else "less than 10⁻⁵"


columns = {"": ["highest exact TCP", *(f"error of {m}" for m in methods)]}
for title, model in treatments.items():
    errors = [error(m, model, n_a, n_q) for m in methods.values()]
    highest = tc.tcp_limit(model, n_a, n_q)
    columns[title] = [rounded(x) for x in (highest, *errors)]
table(columns)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Zaider and Minerbo's model is the worst with the naive rate, and very good with the fitted one. So
# one compartment can describe the paper's tumour, as the paper says. The other models do better
# under the first treatment, which kills most cells before they can divide or wake.

# %% [markdown]
# ## How early or late, for other sizes and strengths
#
# A large tumour's TCP rises steeply, so a curve that is only a little late can have an error
# near 1. A model's **lateness** says more: it is the percentage by which its time to a TCP of 0.5
# exceeds the exact one.
#
# In every model, $\ln \text{TCP}$ is proportional to the number of cells. So we solve for one cell
# of the starting mix, and raise the result to the power of each size.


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


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def stronger(multiple):
    rates = multiple * first.death_a, multiple * first.death_q
    return tc.Model(first.mu, first.gamma, first.f, *rates)


def square_text(percent):
    if not np.isfinite(percent):
        return "never" if percent > 0 else ""
    if percent >= 1000:
        return ">999"
    return f"{percent:+.0f}".replace("-", "−") if round(percent) else "0"


compared = "LQ, Poisson", "Zaider–Minerbo, naive", "f = 0", "independence"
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
data = dict(
    zip(("cells", "multiple"), np.meshgrid(sizes, multiples), strict=True)
)
corner = sizes.index(own) - 0.5, multiples.index(1) - 0.5
for ax, name in zip(axes.flat, compared, strict=True):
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
# Independence goes far wrong only under the weakest treatment. There the Poisson formula seems to
# recover, but by luck: it leaves out division, which delays control, and waking, which hastens it.

# %% [markdown]
# ## Does independence fail only for small tumours?
#
# The paper says that independence fails for small populations, and that a large tumour is small too
# in the last stage of its treatment. If so, starting with more cells need not remove the error. We
# test this on tumours that start half active.

# %%
pairs = np.geomspace(1, 1e8, 17).round()  # of one cell of each kind

by_size = {}
for name, model in treatments.items():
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
    f"""Over this range of sizes, the largest error of independence
    is {rounded(largest_first)} under the first treatment,
    and {rounded(largest_second)} under the second.""",
    independence_error_first=largest_first,
    independence_error_second=largest_second,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Under the second treatment the error does not fade as the tumour gets larger. This bears out the
# paper's point about the last stage.

# %% [markdown]
# ## On a course of fractions, in gray
#
# For a course, the natural measure of an error is dose. We keep the calendar and scale every
# fraction, until a model gives a TCP of 0.5 at the end. That total dose is the model's $D_{50}$. A
# positive error means that the model asks for too much. We use an even dose, and do not average
# over patients.
#
# Each model takes any drug, and as much of any repopulation as its own assumptions allow. For the
# Poisson formula that is none. The naive Zaider–Minerbo model has the active cells' $\alpha$ and
# $\beta$.

# %%
assumes = {
    tc.lq_poisson: {"mu": 0, "gamma": 0},
    tc.zaider_minerbo: {"f": 1},
    tc.dawson_hillen: {"f": 0},
}


def final_tcp(method, tumour, course, dose):
    if tumour.repopulation:
        allowed = replace(tumour.repopulation, **assumes.get(method, {}))
        tumour = replace(tumour, repopulation=allowed)
    with own_example():  # no warnings about doses that we make up
        scaled = tumour.treatment(course.scaled(dose / course.total_dose))
    return method(tumour.model, course.end, *tumour.cells, scaled)


def dose_error(method, tumour, course, d50):
    def excess(dose):
        return final_tcp(method, tumour, course, dose) - 0.5

    for width in (1.1, 2, 100):  # search ever further from the exact dose
        low, high = d50 / width, d50 * width
        if 0 < high < 1e5 and excess(low) < 0 < excess(high):
            return brentq(excess, low, high, rtol=1e-6) - d50
    return np.nan


# %% [markdown]
# We start with the tumour and the course of [Chapter 6](schedules.ipynb), and add two short
# courses. CHART ([Saunders et al., 2010](../book/references.md#saunders2010)) has 36 small
# fractions, and HYPO-RT-PC ([Widmark et al., 2019](../book/references.md#widmark2019)) has 7 large
# ones. As a **yardstick**, we give the rise in the exact $D_{50}$ when every $\alpha$ and $\beta$
# is a tenth lower.

# %%
tumour = given.tumour
courses = {given.course_name: given.course}
for name in ("CHART", "HYPO-RT-PC 42.7 Gy"):
    courses.setdefault(name, tc.published_schedules()[name])


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def signed(dose):
    if not np.isfinite(dose):
        return "none found"
    text = f"{dose:+.2f} Gy".replace("-", "−")
    return text if round(dose, 2) else "0.00 Gy"


def dose_table(cases):
    older = [methods[name] for name in compared]
    columns = {"": ["exact $D_{50}$", "per fraction"]}
    columns[""] += [*(f"error of {m}" for m in compared), "yardstick"]
    for name, (tumour, course) in cases.items():
        d50 = tumour.dose_for(0.5, course)
        doses = d50, d50 / len(course.doses)
        errors = [dose_error(m, tumour, course, d50) for m in older]
        lower = tc.Sensitivity(*0.9 * np.array(astuple(tumour.sensitivity)))
        resistant = replace(tumour, sensitivity=lower)
        errors.append(resistant.dose_for(0.5, course) - d50)
        columns[name] = [*map(gray, doses), *map(signed, errors)]
    table(columns)


dose_table({name: (tumour, course) for name, course in courses.items()})
gaps = []
for course in courses.values():
    d50 = tumour.dose_for(0.5, course)
    for dose in {course.total_dose, d50} - {np.inf}:
        exact = final_tcp(tc.tcp, tumour, course, dose)
        apart = final_tcp(tc.independent_compartments, tumour, course, dose)
        gaps.append(abs(apart - exact))
say(
    f"""On these courses, as prescribed or at $D_{{50}}$, the largest change
    that independence makes to this tumour's TCP is {rounded(max(gaps))}.""",
    independence_error_courses=max(gaps),
)

# %% [markdown]
# ## The errors depend on the tumour
#
# The rest of this chapter uses three fixed tumours: the paper's, and the prostate and head-and-neck
# fits of [Chapter 8](trials.ipynb). Each gets its standard course of about seven weeks. The
# head-and-neck tumour repopulates from day 28, so we also try it without.

# %%
cases = {name: (x.tumour, x.course) for name, x in three_tumours().items()}
regrowing, standard = cases["head and neck"]
steady = replace(regrowing, repopulation=None)
cases["head and neck, no repopulation"] = steady, standard

# %% jupyter={"source_hidden": true} tags=["remove-input"]
dose_table(cases)

# %% [markdown]
# In the first two tumours, quiescent cells are far more resistant than active ones. The naive model
# has none, and asks for too little dose. The Poisson formula never wakes them, and asks for too
# much. In the head and neck it misses the regrowth, and asks for far too little; Chapter 8 adds a
# term for that. Of the three tumours, only the paper's keeps its error within the yardstick.
#
# ### What independence costs in TCP
#
# Independence is close in gray. But a tumour's TCP rises steeply with dose, so we also ask what TCP
# it gives at the exact $D_{50}$.

# %%
halves = {}
for name, (example, course) in cases.items():
    d50 = example.dose_for(0.5, course)
    halves[name] = final_tcp(
        tc.independent_compartments, example, course, d50
    )

# %% jupyter={"source_hidden": true} tags=["remove-input"]
paper, prostate, head_and_neck, without = halves.values()
say(
    f"""Where a seven-week course of radiotherapy has an exact TCP of 0.5,
    treating active and quiescent cells as independent gives {paper:.3f} for
    the paper's tumour, {prostate:.3f} for our prostate tumour and
    **{head_and_neck:.3f}** for our head-and-neck tumour, which regrows
    quickly during treatment.""",
    quote="independence",
    independence_tcp_paper=paper,
    independence_tcp_prostate=prostate,
    independence_tcp_head_and_neck=head_and_neck,
)
say(f"Without that regrowth it gives {without:.3f}.")

# %% [markdown]
# What matters is whether the last surviving lineages have time to branch. The paper's tumour loses
# its active cells too fast for that. The prostate fit has so few cells that its $D_{50}$ comes in
# small fractions, which kill more slowly. In the head and neck, repopulation speeds up both
# division and waking. There the paper's objection holds on a real course, for millions of cells.
#
# ### A short course does not make the Poisson formula safe
#
# The Poisson formula leaves out division and waking, which take weeks at the paper's rates. So we
# might trust it for nine fractions in two and a half days. We try each tumour as it is, and then
# with all of its cells active at the start.

# %%
short = tc.Schedule.regular(9, 2, per_day=3)
starts = {}
for name, (example, _, _) in three_tumours().items():
    starts[name] = example
    all_active = replace(example, cells=(sum(example.cells), 0))
    starts[f"{name}, all active"] = all_active

# %% jupyter={"source_hidden": true} tags=["hide-input"]
exact, errors, reached = [], [], []
for example in starts.values():
    d50 = example.dose_for(0.5, short)
    off = dose_error(tc.lq_poisson, example, short, d50)
    exact.append(gray(d50))
    errors.append(signed(off))
    reached.append(printed(final_tcp(tc.tcp, example, short, d50 + off)))
columns = {"": starts, "exact $D_{50}$": exact, "Poisson's error": errors}
table(columns | {"exact TCP at Poisson's $D_{50}$": reached})

# %% [markdown]
# From a mixed start the formula is close. From an all-active start it asks for too little. A few
# cells divide early in the course, and some of their daughters rest. Where resting cells are far
# more resistant, those few decide the outcome, and the formula has none. The head-and-neck tumour's
# two kinds of cell are nearly alike, so its error is the smallest.
#
# ## What to take away
#
# - Independence forgets that cells come in lineages. On a standard course it is harmless for the
#   paper's tumour, but clearly understates the TCP of the repopulating one. Its error in $D_{50}$
#   is under 1 Gy for all three tumours, so judge an approximation in both TCP and dose.
# - The Poisson formula can ask for too much dose or too little. On our short course it is close for
#   all three, provided that they start with their quiescent cells.
# - Under the paper's constant treatments, one compartment describes its tumour well, but only with
#   a fitted death rate.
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
    """Independence would make the last two columns equal. Early on, a cell
    that has left one compartment may be in the other, so both are empty less
    often. Later, whole lineages have ended, so both are empty more often."""
)
