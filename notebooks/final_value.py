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
# # The final-value method
#
# The phase diagram says whether a tumour will die out, but a treatment plan needs to know *when*.
# It must also cope with death rates that change from hour to hour. For both, we return to
# [the equation for the generating function](model.ipynb#eq-pde). We need its solution at only one
# point, since $\text{TCP}(t) = V(0, 0, t)$.
#
# Section 3 of the paper finds that one value by solving ordinary differential equations backwards
# from the time of interest. We derive the method, write it in a dozen lines, see what it means for
# the cells, and then make it accurate for a billion of them.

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
target = 0.95  # the TCP that counts as control (probability)
t_max = None  # end of the time axis; None fits it to the curves (days)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
    FigureData,
    bound,
    chance,
    count,
    describe,
    num,
    read_parameters,
    say,
    show,
    table,
    when,
)

given = read_parameters(
    mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q,
    n_a=n_a, n_q=n_q, target=target, t_max=t_max,
)  # fmt: skip
mu, gamma, f = given.mu, given.gamma, given.f
death_a, death_q = given.death_a, given.death_q
n_a, n_q, target, t_max = given.n_a, given.n_q, given.target, given.t_max

# %% [markdown]
# ## $V$ is constant along the right curves
#
# The method works for any equation of the following form in $n$ variables $x = (x_1, \dots, x_n)$,
# with a known start $V(x, 0) = V_0(x)$ (the paper's Eq. 15):
#
# <a id="eq-general"></a>
#
# $$
# \frac{\partial V}{\partial t} = \sum_{k=1}^{n} F_k(x, t)\,\frac{\partial V}{\partial x_k} .
# $$
#
# For the tumour, $x = (a, q)$, the $F_k$ are [the two coefficients](model.ipynb#eq-field) $F_a$ and
# $F_q$, and $V_0 = a^{n_a} q^{n_q}$. The coefficients depend on $t$ if the death rates do.
#
# Imagine watching $V$ from a moving point $x(t)$. What we see changes for two reasons: $V$ itself
# changes, and we move. The chain rule adds the two (the paper's Eq. 16), and
# [the equation above](#eq-general) lets us replace $\partial V/\partial t$:
#
# <a id="eq-chain"></a>
#
# $$
# \begin{aligned}
# \frac{d}{dt} V\big(x(t), t\big)
# &= \frac{\partial V}{\partial t} + \sum_{k} \frac{dx_k}{dt}\,\frac{\partial V}{\partial x_k} \\
# &= \sum_{k} \Big(F_k + \frac{dx_k}{dt}\Big)\frac{\partial V}{\partial x_k} .
# \end{aligned}
# $$
#
# We are free to choose how the point moves, so we make every bracket zero:
#
# <a id="eq-characteristic"></a>
#
# $$
# \frac{dx_k}{dt} = -F_k(x, t) .
# $$
#
# A path that obeys this is a **characteristic curve**, and $V$ has the same value all along it.
# (This is the paper's Eq. 17, where the minus sign is [missing in print](../book/slips.ipynb).)
#
# We want $V$ at the origin at some time $t^*$. So we take the one curve that *ends* there, with
# $x(t^*) = 0$, and follow it back to time 0, where $V$ is known (the paper's Eqs. 18 to 20):
#
# <a id="eq-final"></a>
#
# $$
# V(0, t^*) = V_0\big(x(0)\big) .
# $$
#
# The curve is pinned down by its final value instead of its initial one, which gives the method
# its name.
#
# ## The method takes a dozen lines
#
# For the tumour, the recipe has three steps.
#
# 1. Set $a = q = 0$ at the time $t^*$ for which you want the TCP.
# 2. Solve $da/dt = -F_a$ and $dq/dt = -F_q$ from $t^*$ back to time 0.
# 3. Then $\text{TCP}(t^*) = a(0)^{n_a}\,q(0)^{n_q}$.
#
# Here $a$ and $q$ are functions of the calendar time $t$. Chapter 2 used the time left,
# $\tau = t^* - t$, which is why its curves began at zero and these end there.
#
# SciPy's `solve_ivp` runs backwards if we give it the later time first. We choose its LSODA method,
# which copes when some rates are far larger than others, and ask for much more than its default
# accuracy, because step 3 raises any error to a high power.


# %%
def final_value_tcp(t_final, n_a, n_q, mu, gamma, f, death_a, death_q):
    def slope(t, x):
        a, q = x
        F_a = mu * ((f * a + (1 - f) * q) ** 2 - a) + death_a * (1 - a)
        F_q = gamma * (a - q) + death_q * (1 - q)
        return [-F_a, -F_q]

    curve = solve_ivp(
        slope, (t_final, 0), [0, 0], "LSODA", rtol=1e-11, atol=1e-13
    )
    a, q = curve.y[:, -1]  # the last point reached is time 0
    return a**n_a * q**n_q


# %% [markdown]
# We try it on the paper's tumour of 100 + 100 cells, and compare it with the library's `tc.tcp`.

# %%
paper = 0.065, 0.047, 0.5, 1.5, 0.4  # mu, gamma, f, death_a, death_q
days = [9, 12, 15, 18]
by_hand = [final_value_tcp(day, 100, 100, *paper) for day in days]
by_library = tc.tcp(tc.Model(*paper), days, 100, 100)
table({"day": days, "our lines": by_hand, "`tc.tcp`": by_library})

# %% [markdown]
# Both of those use characteristics. The master equation of Chapter 1 does not, so it gives a
# separate check on a tumour that is small enough for it.

# %%
small = [final_value_tcp(day, 5, 5, *paper) for day in days]
master = tc.solve_master(tc.Model(*paper), days, 5, 5).tcp

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""On these four days our lines differ from `tc.tcp` by less than
    {bound(abs(by_hand - by_library).max())}. For 5 + 5 cells, they differ from the master equation
    by less than {bound(abs(small - master).max())}."""
)

# %% [markdown]
# ## The curves are chances of extinction
#
# [The figure below](#fig-characteristics) shows what the solver does for three choices of $t^*$.
# Each pair of curves leaves zero at its own final time and is traced to the left, as the arrows
# show. Only the values at time 0 enter the TCP. From here on, `model` is the tumour at the top of
# this page.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Choose final times around the day by which the two chances have made most of their rise.
probe = scales.time_grid([model], 1, 1)
rise = tc.tcp(model, probe, 1, 0) + tc.tcp(model, probe, 0, 1)
first = scales.round_up(probe[np.argmax(rise >= 0.7 * rise[-1])] or 1)
finals = first * np.array([1, 2.5, 4])

field = tc.characteristic_field(model)
clocks = [t_final * (1 - np.linspace(0, 1, 81) ** 3) for t_final in finals]
curves = np.array(
    [tc.characteristic(field, (0, 0), clock[0], clock) for clock in clocks]
)

_, ax = plt.subplots()
ax.set(xlabel="time, $t$ (days)", ylabel="chance of extinction by $t^*$")
ax.set(xlim=(0, 1.05 * finals[-1]), ylim=(0, 1.05 * curves.max() or 1))
data = FigureData("final time (days)", "time (days)", "a", "q")
for clock, curve in zip(clocks, curves, strict=True):
    a, q = curve.T
    data.add(clock[0], clock, a, q, shown=[0, 60, -1])
    for y, colour, dash in [(a, plots.ORANGE, "-"), (q, plots.BLUE, "--")]:
        ax.plot(clock, y, dash, color=colour)
        ax.plot(0, y[-1], "o", color=colour, clip_on=False, zorder=3)
        plots.arrowhead(ax, clock, y, colour, along=0.4)
ax.lines[0].set_label("active, $a(t)$")
ax.lines[2].set_label("quiescent, $q(t)$")
squares = {"color": plots.INK, "clip_on": False, "zorder": 3}
ax.plot(finals, [0, 0, 0], "s", label="final time, $t^*$", **squares)
plots.legend_above(ax)
show(
    "characteristics",
    caption=f"""Characteristic curves for final times of {num(finals[0])}, {num(finals[1])} and
    {num(finals[2])} days. The solver starts at a square and follows the arrows back to time 0,
    where the two dots give the TCP. Here {describe(model)}.""",
    alt="Three pairs of curves with arrows, each traced from zero at its final time to time zero.",
    data=data,
)

# %% [markdown]
# So far $a$ and $q$ have been only the arguments of $V$, but on these curves they have a plain
# meaning. Nothing singles out time 0, so restart the clock at some time $t$ with one active cell.
# Then $V_0 = a$, and [the final-value formula](#eq-final) says that **$a(t)$ is the chance that the
# lineage of an active cell alive at $t$ has died out by $t^*$**. The same goes for $q(t)$. Both are
# zero at $t^*$, since a cell that is alive then has had no time to die.
#
# It is natural, then, to count the time that remains, $\tau = t^* - t$. This reverses the sign in
# [the characteristic equations](#eq-characteristic), and makes them an ordinary initial-value
# problem:
#
# <a id="eq-shortcut"></a>
#
# $$
# \frac{dx}{d\tau} = F(x,\, t^* - \tau), \qquad x = 0 \text{ at } \tau = 0 .
# $$
#
# These are [the backward equations](phase_diagram.ipynb#eq-backward) of the branching process,
# which Chapter 2 found by asking what happens first to a cell. The paper's route, through
# characteristics, arrives at the same place, and shows how to handle rates that vary: read them off
# at the time $t^* - \tau$, so that the solver meets the *end* of the treatment first.
#
# If the rates are constant, $t^*$ drops out of the equations. The three pairs of curves in the
# figure are then one pair, shifted, and a single solution gives the TCP at every time. It is the
# blue path in [the phase portrait](phase_diagram.ipynb#fig-phase_portrait). If the rates vary, each
# $t^*$ needs a solution of its own.
#
# ## For many cells, solve for survival
#
# A tumour of $10^9$ cells has a fair chance of control only once $a$ and $q$ are within about
# $10^{-9}$ of 1. An error of $10^{-9}$ in them then changes the TCP by a factor of $e$, so a solver
# that gets eight digits right tells us nothing.
#
# The remedy is to solve for the small numbers themselves, $y_a = 1 - a$ and $y_q = 1 - q$. They are
# the chances that a lineage is still *alive* at $t^*$. Write $m = f y_a + (1-f)\,y_q$ for the
# chance that a newborn cell's lineage survives, so that $fa + (1-f)q = 1 - m$. Substituting into
# [the two coefficients](model.ipynb#eq-field) gives the **survival equations**,
#
# <a id="eq-survival"></a>
#
# $$
# \begin{aligned}
# \frac{dy_a}{d\tau} &= \mu\,m\,(2 - m) - (\mu + \Gamma_a)\,y_a \\
# \frac{dy_q}{d\tau} &= \gamma\,y_a - (\gamma + \Gamma_q)\,y_q ,
# \end{aligned}
# $$
#
# which run from $y_a = y_q = 1$ at $\tau = 0$ to $\tau = t^*$. Here $m(2 - m) = 1 - (1-m)^2$ is the
# chance that at least one of two daughters' lineages survives. From the values at $\tau = t^*$,
#
# <a id="eq-logtcp"></a>
#
# $$
# \ln \text{TCP} = n_a \ln(1 - y_a) + n_q \ln(1 - y_q) .
# $$
#
# Two details keep the small numbers accurate in code. The solver's absolute tolerance, `atol`, must
# be far below the smallest $y$ that matters. And `np.log1p(-y)` computes $\ln(1 - y)$ without first
# rounding $1 - y$. This time we give the paper's tumour a billion cells.


# %%
def survival_tcp(t_final, n_a, n_q, mu, gamma, f, death_a, death_q):
    def slope(tau, y):
        y_a, y_q = y
        m = f * y_a + (1 - f) * y_q
        dy_a = mu * m * (2 - m) - (mu + death_a) * y_a
        dy_q = gamma * y_a - (gamma + death_q) * y_q
        return [dy_a, dy_q]

    curve = solve_ivp(
        slope, (0, t_final), [1, 1], "LSODA", rtol=1e-12, atol=1e-24
    )
    y_a, y_q = curve.y[:, -1]
    return np.exp(n_a * np.log1p(-y_a) + n_q * np.log1p(-y_q))


days = [44, 47, 50, 53]
by_hand = [survival_tcp(day, 5e8, 5e8, *paper) for day in days]
by_library = tc.tcp(tc.Model(*paper), days, 5e8, 5e8)
table({"day": days, "our lines": by_hand, "`tc.tcp`": by_library})

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"The two differ by less than {bound(abs(by_hand - by_library).max())}."
)

# %% [markdown]
# The number of cells enters only in the last line, so a large tumour costs no more to solve than a
# small one. The library solves these same equations, with
# [an integrator of its own](../book/solver.md).
#
# ## The TCP curve, for a tumour of any size
#
# We can now answer the question that opened the chapter. The library's `time_to_control` finds the
# day on which the TCP reaches a given level.

# %%
median_day = tc.time_to_control(model, 0.5, n_a, n_q)
control_day = tc.time_to_control(model, target, n_a, n_q)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
levels = sorted({0.5: median_day, target: control_day}.items())
reached = {level: day for level, day in levels if day < np.inf}
steps = [
    f"of {level:g} on day {num(day)}" for level, day in reached.items()
]
outcome = "reaches a TCP " + " and ".join(steps)
if target not in reached:
    limit = chance(tc.log_tcp(model, np.inf, n_a, n_q))
    outcome = f"never reaches a TCP of {target:g}: its TCP in the long run is {limit}"
say(
    f"""Under constant death rates of {num(model.death_a)} and {num(model.death_q)} per day, a
    tumour of {n_a:,} active and {count(n_q, "quiescent cell")} {outcome}.""",
    quote="headline",
    median_day=median_day,
    control_day=control_day,
)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# For comparison, take up to three clearly different sizes whose curves leave the axis.
share, others = n_a / (n_a + n_q), []
for total in (2, 10, 10**3, 10**6, 10**9):
    cells = round(share * total), total - round(share * total)
    similar = 1 / 2 < total / (n_a + n_q) < 2
    if not similar and tc.tcp_limit(model, *cells) > 0.01:
        others.append(cells)
others = others[-3:]

grids = [scales.time_grid([model], *cells, t_max) for cells in others]
grids.append(scales.time_grid([model], n_a, n_q, t_max))
grids += [np.array([0, t_max or 1.1 * day]) for day in reached.values()]
times = scales.spanning(grids)
own = tc.tcp(model, times, n_a, n_q)
compared = {
    f"{num(sum(cells))} cells": tc.tcp(model, times, *cells)
    for cells in others
}

ax = plots.tcp_axes(times, np.max([own, *compared.values()]))
label = f"this tumour, {num(n_a)} + {num(n_q)} cells"
ax.plot(times, own, color=plots.BLUE, lw=3.2, zorder=3, label=label)
red = {"color": plots.RED, "lw": 0.8, "mec": "white", "ms": 9, "zorder": 4}
for (level, day), marker in zip(reached.items(), "oD", strict=False):
    ax.plot([times[0], day, day], [level, level, -1], **red)
    label = f"TCP of {level:g} on day {num(day)}"
    ax.plot(day, level, marker, label=label, **red)
if target not in reached:
    ceiling = tc.tcp_limit(model, n_a, n_q)
    ax.axhline(ceiling, label=f"long-run TCP, {limit}", **red)
ax.figure.legend(loc="outside upper left")
grey = []
for label, dash in zip(compared, ("--", "-.", ":"), strict=False):
    style = {"color": plots.GREY, "lw": 1.4, "label": label}
    grey += ax.plot(times, compared[label], dash, **style)
ax.figure.legend(handles=grey, loc="outside upper right")
show(
    "tcp_by_size",
    caption=f"""TCP against time under constant treatment. The thick blue curve is the tumour of
    {n_a:,} active and {count(n_q, "quiescent cell")}. Here {describe(model)}."""
    + " Grey curves are tumours of other sizes." * bool(others),
    alt="""Tumour control probability against time, with a thick marked curve for the chosen tumour
    and thin curves for other sizes.""",
    data={"time (days)": times, f"{num(n_a + n_q)} cells": own} | compared,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The four curves have the same shape. Each thousandfold step in size moves the curve to the right
# by the same number of days.

# %% [markdown]
# How [the curve](#fig-tcp_by_size) depends on size is set by the tumour's phase. Once $y_a$ and
# $y_q$ are small, [the log of the TCP](#eq-logtcp) is close to $-(n_a y_a + n_q y_q)$. So a tumour
# with ten times the cells has to wait until the chances of survival are ten times smaller.
#
# - In a **shrinking** tumour that sum ends up falling exponentially. Each
#   factor of ten in size then adds the same delay, and the curve moves to the right without
#   changing its shape. If each compartment feeds the other, the delay is $\ln 10 / |\lambda|$,
#   where $\lambda$ is the growth rate.
# - In a **critical** tumour whose cells keep dividing, the sum falls only like $1/\tau$. Ten times
#   the cells then take ten times as long.
# - In a **growing** tumour the sum stops falling, and the curve levels off at
#   [the long-run TCP](phase_diagram.ipynb#eq-limit).

# %% jupyter={"source_hidden": true} tags=["remove-input"]
larger_day = tc.time_to_control(model, target, 10 * n_a, 10 * n_q)
say(
    rf"""This tumour has $\lambda$ = {num(tc.growth_rate(model))} per day. With ten times its
    cells, the TCP would reach {target:g} {when(larger_day)}."""
)

# %% [markdown]
# ## What to take away
#
# - To find TCP$(t^*)$, follow two ordinary differential equations backwards from $t^*$. They give
#   the fate of one cell's lineage.
# - Constant rates need only one solution for all times. Rates that vary need one for each $t^*$.
# - Work with the chances of survival, which keep their digits when the tumour is large.
# - Nothing here needs just two kinds of cell. [Chapter 11](own_model.ipynb) takes any reactions.
#
# ## Exercises
#
# **Exercise 1.** The method is not only for tumours. Solve
# $\partial V/\partial t = t\,\partial V/\partial x$ with $V(x, 0) = \sin x$ for $V(0, t)$, first by
# hand and then with `tc.final_value`, which takes any $F$ and $V_0$.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
ends = np.array([0.5, 1.0, 2.0])
solved = tc.final_value(
    field=lambda x, t: [t],
    initial=lambda x: np.sin(x[0]),
    point=[0],
    times=ends,
)
say(
    r"""The characteristic has $dx/dt = -t$ and $x(t^*) = 0$, so $x(0) = (t^*)^2/2$ and $V(0,
    t^*) = \sin\big((t^*)^2/2\big)$."""
)
table(
    {"t": ends, "`tc.final_value`": solved, "by hand": np.sin(ends**2 / 2)}
)

# %% [markdown]
# **Exercise 2.** Let the paper's treatment wear off, so that both death rates are multiplied by
# $e^{-t/10}$, with $t$ in days. Adapt `survival_tcp` to find the TCP of 100 + 100 cells on day 60.
# What do you get if you read the rates at $\tau$, by mistake, instead of at $t^* - \tau$?


# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
def varying_tcp(strength, t_final, mu, gamma, f, death_a, death_q):
    def slope(tau, y):
        y_a, y_q = y
        m = f * y_a + (1 - f) * y_q
        now = strength(t_final - tau)
        dy_a = mu * m * (2 - m) - (mu + now * death_a) * y_a
        dy_q = gamma * y_a - (gamma + now * death_q) * y_q
        return [dy_a, dy_q]

    curve = solve_ivp(
        slope, (0, t_final), [1, 1], "LSODA", rtol=1e-12, atol=1e-24
    )
    return np.exp(100 * np.log1p(-curve.y[:, -1]).sum())


def fading(t):
    return np.exp(-t / 10)


right = varying_tcp(fading, 60, *paper)
mistaken = varying_tcp(lambda t: fading(60 - t), 60, *paper)
untreated = tc.Model(*paper[:3], death_a=0, death_q=0)
hazard = tc.Hazard(lambda t: 1.5 * fading(t), lambda t: 0.4 * fading(t))
library = tc.tcp(untreated, 60, 100, 100, treatment=hazard)
say(
    f"""The TCP is {num(right, 4)}, and the library, given the same rates as a `tc.Hazard`, finds
    {num(library, 4)}. The mistake gives {num(mistaken, 4)}.
    That is the TCP of the same treatment played in reverse, weak at first and strong at the end."""
)
