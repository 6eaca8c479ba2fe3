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
# # The phase diagram
#
# Suppose that treatment goes on for ever at constant strength. Is the tumour sure to die out in
# the end? The answer divides the space of rates into two *phases*, and the line between them is
# the weakest treatment that is certain to work.
#
# We find the long-run TCP, derive that line, draw the paper's Figures 1 and 2, and see what it
# costs in time to sit close to it.

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
death_a = 1.5  # death rate of active cells (1/day)
death_q = 0.4  # death rate of quiescent cells (1/day)
n_a = 100  # active at time 0 (cells)
n_q = 100  # quiescent at time 0 (cells)
f_values = [0.0, 0.5, 0.7, 0.9, 1.0]  # values of f to compare (probabilities)
low_death_a = 0.08  # active death rate, weaker treatment (1/day)
low_death_q = 0.1  # quiescent death rate, weaker treatment (1/day)
target = 0.95  # the TCP that counts as control (probability)

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, chance, describe, num, say, show, table, when

begin(globals())

# %% [markdown]
# ## The long-run TCP is a fixed point
#
# Let $a^*$ be the chance that the lineage of one active cell, meaning the cell and all its
# descendants, ever dies out. Let $q^*$ be the same for one quiescent cell. Lineages are
# independent, so (the paper's Eq. 14)
#
# $$
# \text{TCP}_\infty = (a^*)^{n_a}\,(q^*)^{n_q} .
# $$ (limit)
#
# Now ask what happens first to a cell. A quiescent cell either dies, or wakes and faces the odds
# of an active one. An active cell either dies, or leaves two daughters whose lineages must both
# end. Weighting each outcome by its rate gives the paper's Eq. 11:
#
# $$
# \begin{aligned}
# (\gamma + \Gamma_q)\,q^* &= \Gamma_q + \gamma a^* \\
# (\mu + \Gamma_a)\,a^* &= \Gamma_a + \mu\big[f a^* + (1-f)q^*\big]^2 .
# \end{aligned}
# $$ (fixed)
#
# These say that $F_a = F_q = 0$ in {eq}`field`, so $(a^*, q^*)$ is a **fixed point** of the flow
# with velocity $(F_a, F_q)$.
#
# To solve them, write $\kappa$ for the chance that a newborn cell is active, either at once or
# after a rest:
#
# $$
# \kappa = f + (1-f)\,\frac{\gamma}{\gamma + \Gamma_q} .
# $$ (kappa)
#
# By the first line of {eq}`fixed`, the bracket in the second is $1 - \kappa + \kappa a^*$. That
# leaves a quadratic in $a^*$ (the paper's Eqs. 12 and 13), whose two roots are
#
# $$
# a^* = 1 \quad\text{and}\quad a^* = \frac{\Gamma_a + \mu(1-\kappa)^2}{\mu\kappa^2} .
# $$ (roots)
#
# Which is the extinction probability? The next chapter shows that the chances of extinction by
# time $t$ start at $(0, 0)$ and move with the flow. They stop at the first fixed point they meet,
# which is the **smaller root**.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
growth, limit = tc.growth_rate(model), tc.tcp_limit(model, n_a, n_q)

# %% tags=["hide-input"]
untreated_growth = tc.growth_rate(replace(model, death_a=0, death_q=0))
weak = replace(model, death_a=0.4 * untreated_growth, death_q=0.4 * untreated_growth)
_, axes = plt.subplots(1, 2, figsize=(7.2, 3.7), sharey=True)
grid = np.linspace(0, 1.1, 25)
found = {"panel": [], "a": [], "q": [], "stability": []}
for ax, panel, case in zip(axes, ("left", "right"), (weak, model), strict=True):
    field = tc.characteristic_field(case)
    flow = field(np.array(np.meshgrid(grid, grid)))
    ax.streamplot(grid, grid, *flow, color="#b5b5b5", density=0.55, linewidth=0.9)
    later = np.append(0, np.geomspace(1e-4, 1e10, 500))
    path = tc.tcp(case, later, 1, 0), tc.tcp(case, later, 0, 1)
    ax.plot(*path, color=plots.BLUE, lw=2.5, clip_on=False, zorder=3)
    for point in tc.fixed_points(case):
        fill = {"stable": plots.INK, "marginal": plots.GREY}.get(point.stability, "white")
        ax.plot(point.a, point.q, "o", ms=9, color=plots.INK, mfc=fill, zorder=4)
        for column, value in zip(found.values(), (panel, *point[:2], point[3]), strict=True):
            column.append(value)
    ax.set(xlabel="$a$ (probability)", xlim=(0, 1.1), ylim=(0, 1.1), aspect="equal")
axes[0].set_ylabel("$q$ (probability)")
show(
    "phase_portrait",
    caption=f"""The flow $(F_a, F_q)$, and in blue its path from the origin. Black points
    attract the flow; white ones are saddles, which it passes by. Left: a weak treatment, with both
    death rates at {num(weak.death_a)} per day. Right: {describe(model)}."""
    + " A grey point is on the borderline between the two." * ("marginal" in found["stability"]),
    alt="""Two phase portraits in the unit square. In each, a path from the origin ends at a
    fixed point.""",
    data=found,
)

# %% tags=["remove-input"]
verdict = {
    "shrinking": "the path runs all the way to (1, 1), so control is certain in the end.",
    "critical": """the tumour is on the boundary between the phases, or too near it to tell: the
    two fixed points have met at (1, 1).""",
    "growing": "the path stops short of (1, 1), so a cell may found a lineage that never ends.",
    "frozen": "one type of cell never divides, wakes or dies, so any such cell stays for ever.",
}[scales.phase(model)]
say(
    f"At this chapter's rates {verdict}",
    rf"For {n_a:,} + {n_q:,} cells, TCP$_\infty$ is",
    f"{chance(tc.log_tcp(model, np.inf, n_a, n_q))}.",
    tcp_limit=limit,
    growth_rate=growth,
)

# %% [markdown]
# ## The boundary is where the average tumour holds steady
#
# Control is certain when the second root in {eq}`roots` is at least 1, which rearranges to
# $\Gamma_a \ge \mu(2\kappa - 1)$. Put in words, a division uses up one active cell and returns
# $2\kappa$ of them, and death must cancel the gain. With {eq}`kappa`, the **phase boundary** is
#
# $$
# \Gamma_a = \mu\,\frac{\gamma + (2f-1)\,\Gamma_q}{\gamma + \Gamma_q} .
# $$ (boundary)
#
# The same condition makes the determinant of the mean equations {eq}`means` vanish. So their
# larger eigenvalue, the **growth rate** $\lambda$, is zero on the boundary. We call a tumour
# *growing* if $\lambda > 0$, *critical* if $\lambda = 0$ and *shrinking* if $\lambda < 0$.
#
# The paper labels the two phases TCP$_\infty = 0$ and TCP$_\infty = 1$. That is the picture for
# many cells: in the growing phase {eq}`limit` is positive, but falls geometrically with their
# number.

# %% tags=["hide-input"]
# At the paper's own rates, follow its Figure 1, whose caption rounds gamma and has no f = 0.9.
as_paper = (mu, gamma, f_values) == (0.065, 0.047, [0, 0.5, 0.7, 0.9, 1])
plane = replace(model, gamma=0.05) if as_paper else model
right_edge, top = 1.6 * (mu or 1), 3 * (plane.gamma or mu or 1)
quiescent_deaths = np.linspace(0, top, 181)
data = {"death_q (1/day)": quiescent_deaths}
_, ax = plt.subplots()
for value in [0, 0.5, 0.7, 1] if as_paper else f_values:
    edge = tc.critical_death_a(replace(plane, f=value), quiescent_deaths)
    ax.plot(edge, quiescent_deaths, **plots.f_style(value))
    data[f"death_a at f = {value:g}"] = np.where(edge > -1e-12, abs(edge).round(12), np.nan)
ax.plot(low_death_a, low_death_q, "s", color=plots.INK)
ax.plot(death_a, death_q, "*", color=plots.INK, ms=12)
ax.set(xlabel=plots.DEATH_A, ylabel=plots.DEATH_Q, xlim=(0, right_edge), ylim=(0, top))
ax.text(0.98, 0.95, "control is certain", transform=ax.transAxes, ha="right", style="italic")
plots.legend_above(ax)
marks = [
    f"""{who} ({num(x)} and {num(y)} per day)
    {f"is the {mark}" if x <= right_edge and y <= top else "lies off the plot"}"""
    for who, mark, x, y in (
        ("This chapter's treatment", "star", death_a, death_q),
        ("the weaker one of Chapter 5", "square", low_death_a, low_death_q),
    )
]
show(
    "paper_figure_1",
    caption=f"""**After the paper's Figure 1.** The phase boundary in the plane of the death rates,
    for {describe(plane, but="f death_a death_q")}. The tumour grows to the left of each line.
    {"; ".join(marks)}."""
    + r" This $\gamma$ is the one in the paper's caption." * as_paper,
    alt="""Phase boundaries in the plane of active and quiescent death rates, one line for each
    f.""",
    data=data,
)

# %% [markdown]
# Three features come straight from {eq}`boundary`.
#
# - All the lines meet at $\Gamma_a = \mu$, $\Gamma_q = 0$. If resting cells never die, they all
#   wake in the end, and $f$ only changes how soon.
# - The line for $f = 1$ is vertical. No new quiescent cells are made, so their death rate cannot
#   move the boundary.
# - For $f < 1/2$ the line reaches $\Gamma_a = 0$, at $\Gamma_q = \gamma/(1 - 2f)$. Killing
#   quiescent cells is then enough by itself.
#
# Solving {eq}`boundary` for $\mu$ gives the other view: the fastest division that a given
# treatment can contain.

# %% tags=["hide-input"]
wakings = np.linspace(0, 3 * max(death_q, gamma) or 1, 241)
top = 6 * death_a or 2 * mu or 1
data = {"gamma (1/day)": wakings}
_, ax = plt.subplots()
for value in f_values:
    edge = tc.critical_mu(replace(model, f=value), wakings)
    ax.plot(wakings, edge, **plots.f_style(value))
    data[f"mu at f = {value:g}"] = np.where(edge < 1e9 * top, edge, np.inf)
ax.plot(gamma, mu, "*", color=plots.INK, ms=12, clip_on=False)
ax.set(xlim=(0, wakings[-1]), ylim=(0, max(top, 1.2 * mu)))
ax.set(xlabel=r"waking rate $\gamma$ (1/day)", ylabel=r"division rate $\mu$ (1/day)")
plots.legend_above(ax)
show(
    "paper_figure_2",
    caption=f"""**After the paper's Figure 2.** The phase boundary in the plane of waking and
    division rates, for {describe(model, but="f mu gamma")}. Control is certain below each line.
    The star is this chapter's tumour.""",
    alt="Phase boundaries in the plane of waking rate and division rate, one line for each f.",
    data=data,
)

# %% [markdown]
# For $f < 1/2$ there is no boundary at all while $\gamma \le (1 - 2f)\,\Gamma_q$. Most daughters
# go to rest and die there, so no division rate can make the tumour grow.
#
# ## Near the boundary, control takes very long
#
# Certain is not the same as soon. Give both types of cell the same death rate, a margin
# $\varepsilon$ above the boundary. Then $\lambda = -\varepsilon$ exactly. The mean of $N$ cells
# falls like $N e^{-\varepsilon t}$, and reaches one cell at $t = \ln N / \varepsilon$. That is
# roughly the time to control, and for a large tumour it diverges as the margin closes. The
# estimate holds until $\varepsilon$ is as small as about $\mu / N$.

# %%
margins = (untreated_growth or 1) * np.geomspace(1e-5, 30, 27)


def days_to_control(margin, cells):
    death = untreated_growth + margin
    return tc.time_to_control(replace(model, death_a=death, death_q=death), target, *cells)


# %% tags=["hide-input"]
other_size = (500_000_000, 500_000_000) if n_a + n_q < 10**6 else (100, 100)
data = {"margin (1/day)": margins}
_, ax = plt.subplots()
for cells, style in zip([(n_a, n_q), other_size], ("-", "--"), strict=True):
    label = f"{num(sum(cells))} cells"
    data[f"days for {label}"] = days = [days_to_control(margin, cells) for margin in margins]
    ax.loglog(margins, days, style, label=label)
ax.set(xlabel=r"margin above the boundary, $\varepsilon$ (1/day)")
ax.set(ylabel=f"time to a TCP of {target:g} (days)")
plots.legend_above(ax)
show(
    "time_near_boundary",
    caption=f"""The time to control as the boundary is approached from the shrinking side, with
    equal death rates. The boundary is at {num(untreated_growth)} per day;
    {describe(model, but="death_a death_q")}.""",
    alt="""On logarithmic axes, the time to control climbs as the margin above the boundary
    shrinks.""",
    data=data,
)

# %% tags=["remove-input"]
at_boundary = days_to_control(0, (n_a, n_q))
say(
    f"""For this tumour, a margin of {num(margins[-1])} per day brings control in
    {num(days_to_control(margins[-1], (n_a, n_q)))} days.""",
    f"""The climb does level off: exactly on the boundary it takes {num(at_boundary)} days,
    because chance alone finishes a finite tumour. That ceiling grows in proportion to the
    number of cells, so for a large tumour it is no comfort. Just past the boundary, once the
    long-run TCP drops below {target:g}, the time is infinite."""
    if at_boundary < np.inf and gamma > 0
    else f"Exactly on the boundary, control comes {when(at_boundary)}.",
)

# %% [markdown]
# ## What to take away
#
# - Control is certain exactly when the average tumour does not grow, provided that no cell is
#   immortal. The boundary is {eq}`boundary`.
# - The boundary depends on $f$ because a cell born quiescent may die before it wakes.
# - A useful treatment must lie well inside the shrinking phase, not just across the line.
#
# ## Exercises
#
# **Exercise 1.** Find the lowest $\Gamma_a$ that makes control certain for *every* $f$ and
# $\Gamma_q$. Check it on a grid.

# %% tags=["hide-cell"]
waking_model = replace(model, gamma=gamma or 1)
grid = {"f": np.linspace(0, 1, 11), "death_q": [0, 0.01, 0.1, 1, 10]}
needed = tc.sweep(tc.critical_death_a, waking_model, grid)
say(
    r"""The boundary is $\Gamma_a = \mu(2\kappa - 1)$ and $\kappa \le 1$, so $\Gamma_a = \mu$ is
    always enough, as long as quiescent cells do wake.""",
    rf"The highest boundary on the grid is {num(needed.max())} per day, and $\mu$ is {num(mu)}.",
)

# %% [markdown]
# **Exercise 2.** Take the tumour in the left panel of {numref}`fig-phase_portrait`. How does its
# long-run TCP fall with the number of active cells at the start?

# %% tags=["hide-cell"]
counts = [1, 2, 5, 10, 100]
table({"active cells": counts, "long-run TCP": [tc.tcp_limit(weak, n, 0) for n in counts]})
say(f"By {{eq}}`limit`, each extra cell multiplies it by $a^*$ = {num(tc.tcp_limit(weak, 1, 0))}.")
