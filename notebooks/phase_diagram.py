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
# # The phase diagram
#
# Suppose that treatment goes on for ever at constant strength. Is the tumour sure to die out in
# the end? The answer divides the possible rates into two regions, called *phases*, and the line
# between them is the weakest treatment that is certain to work.
#
# We first follow the descendants of a single cell, which gives the long-run TCP of any tumour. We
# then derive the line between the phases, draw it as in the paper's Figures 1 and 2, and see how
# long control takes when a treatment is only just strong enough.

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
f_values = [0.0, 0.5, 0.7, 0.9, 1.0]  # to compare (probabilities)
low_death_a = 0.08  # active death rate, paper's Figure 5 (1/day)
low_death_q = 0.1  # quiescent death rate, the same (1/day)
target = 0.95  # the TCP that counts as control (probability)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
    FigureData,
    chance,
    describe,
    num,
    read_parameters,
    say,
    show,
    table,
)

given = read_parameters(
    mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q,
    n_a=n_a, n_q=n_q, f_values=f_values, target=target,
    low_death_a=low_death_a, low_death_q=low_death_q,
)  # fmt: skip
mu, gamma, f = given.mu, given.gamma, given.f
death_a, death_q = given.death_a, given.death_q
n_a, n_q, target = given.n_a, given.n_q, given.target

# %% [markdown]
# ## It is enough to follow one cell's descendants
#
# A cell and all of its descendants form a **lineage**. Cells in this model do not influence one
# another, so each lineage lives or dies independently of the rest. A population of this kind, with
# more than one type of individual, is a **multitype branching process**
# ([Harris, 1963](../book/references.md#harris1963)).
#
# Let $a(\tau)$ be the chance that the lineage of one active cell has died out within $\tau$ days,
# and let $q(\tau)$ be the same for one quiescent cell. The tumour is controlled when all of its
# lineages have died out, so $\text{TCP}(\tau) = a(\tau)^{n_a}\,q(\tau)^{n_q}$.
#
# To find $a$, allow the lineage $\tau + d\tau$ days, and ask what happens to its founding cell in
# the *first* instant $d\tau$. There are three possibilities.
#
# - With chance $\Gamma_a\,d\tau$ the cell dies, and the lineage has certainly ended.
# - With chance $\mu\,d\tau$ it divides. A daughter is active with probability $f$, so her lineage
#   ends in the remaining $\tau$ days with chance $fa + (1-f)q$. Both daughters' lineages must end,
#   so we square this.
# - Otherwise nothing happens, and the same cell has $\tau$ days left.
#
# Adding the three cases gives
#
# $$
# \begin{aligned}
# a(\tau + d\tau) = {}& \Gamma_a\,d\tau + \mu\,d\tau\,\big[fa + (1-f)q\big]^2 \\
# &+ \big[1 - (\mu + \Gamma_a)\,d\tau\big]\,a .
# \end{aligned}
# $$
#
# Now subtract $a$ and divide by $d\tau$. A quiescent cell is simpler, since it can only die, or
# wake and take on the chances of an active cell. The two results are
#
# <a id="eq-backward"></a>
#
# $$
# \begin{aligned}
# \frac{da}{d\tau} = {}& \mu\big[(fa + (1-f)q)^2 - a\big] \\
# &+ \Gamma_a (1 - a) \\
# \frac{dq}{d\tau} = {}& \gamma (a - q) + \Gamma_q (1 - q) ,
# \end{aligned}
# $$
#
# with $a = q = 0$ at $\tau = 0$, because no lineage ends in no time. These are the **backward
# equations** of the branching process. They are so called because they look at the first event,
# where the master (or *forward*) equation looks at the last. Their right sides are exactly
# [the coefficients](model.ipynb#eq-field) $F_a$ and $F_q$ of Chapter 1, and
# [Chapter 3](final_value.ipynb) will show why.
#
# ## The long-run TCP is a fixed point
#
# The chances $a$ and $q$ can only rise with time, and they cannot pass 1. They therefore level off
# at values $a^*$ and $q^*$, the chances that a lineage *ever* dies out. The long-run TCP is then
# (the paper's Eq. 14)
#
# <a id="eq-limit"></a>
#
# $$
# \text{TCP}_\infty = (a^*)^{n_a}\,(q^*)^{n_q} .
# $$
#
# Where they level off, both derivatives in [the backward equations](#eq-backward) are zero. Such a
# point is called a **fixed point**, and it solves the paper's Eq. 11:
#
# <a id="eq-fixed"></a>
#
# $$
# \begin{aligned}
# (\gamma + \Gamma_q)\,q^* &= \Gamma_q + \gamma a^* \\
# (\mu + \Gamma_a)\,a^* &= \Gamma_a + \mu\big[f a^* + (1-f)q^*\big]^2 .
# \end{aligned}
# $$
#
# A quiescent cell wakes before it dies with chance $w = \gamma/(\gamma + \Gamma_q)$, and the first
# line says that $q^* = 1 - w + w a^*$. To tidy the second line, write $\kappa$ for the chance that
# a newborn cell is ever active, either at once or after a rest:
#
# <a id="eq-kappa"></a>
#
# $$
# \kappa = f + (1-f)\,w = f + (1-f)\,\frac{\gamma}{\gamma + \Gamma_q} .
# $$
#
# The bracket in the second line is then $1 - \kappa + \kappa a^*$. That leaves a quadratic in $a^*$
# (the paper's Eqs. 12 and 13), whose two roots are
#
# <a id="eq-roots"></a>
#
# $$
# a^* = 1 \quad\text{and}\quad a^* = \frac{\Gamma_a + \mu(1-\kappa)^2}{\mu\kappa^2} .
# $$
#
# Since $a$ rises from zero, it stops at the first root that it meets, which is the **smaller**
# one. The code below does just this. We try it on two examples that have the paper's $\mu$ and
# $\gamma$, $f = 0.5$, and one low death rate for both types of cell. For a tumour of a single cell,
# `tc.tcp_limit` should give the same numbers.


# %%
def extinction_chances(model):
    mu, f, death_a = model.mu, model.f, model.death_a
    w = model.gamma / (model.gamma + model.death_q)
    kappa = f + (1 - f) * w
    second_root = (death_a + mu * (1 - kappa) ** 2) / (mu * kappa**2)
    a = min(1, second_root)
    return a, 1 - w + w * a


growing = tc.Model(0.065, 0.047, 0.5, death_a=0.015, death_q=0.015)
shrinking = tc.Model(0.065, 0.047, 0.5, death_a=0.04, death_q=0.04)
examples = [growing, shrinking]
ours = np.array([extinction_chances(case) for case in examples])
table(
    {
        "death rate (1/day)": [case.death_a for case in examples],
        "$a^*$, our lines": ours[:, 0],
        "$a^*$, `tcp_core`": [tc.tcp_limit(x, 1, 0) for x in examples],
        "$q^*$, our lines": ours[:, 1],
        "$q^*$, `tcp_core`": [tc.tcp_limit(x, 0, 1) for x in examples],
    }
)

# %% [markdown]
# The library also handles the cases in which our formula would divide by zero. We use it for the
# tumour at the top of this page.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
a_star = tc.tcp_limit(model, n_a=1, n_q=0)
q_star = tc.tcp_limit(model, n_a=0, n_q=1)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    rf"""This tumour has $a^*$ = {num(a_star)} and $q^*$ = {num(q_star)}. For {n_a:,} + {n_q:,}
    cells, TCP$_\infty$ is {chance(tc.log_tcp(model, np.inf, n_a, n_q))}.""",
    tcp_limit=tc.tcp_limit(model, n_a, n_q),
)

# %% [markdown]
# A **phase portrait** shows the same result as a picture. Think of $(a, q)$ as a point that moves
# in a plane, with the velocity that [the backward equations](#eq-backward) give it. In
# [the figure below](#fig-phase_portrait), grey arrows show that motion everywhere, and the blue
# path is the one that our chances take from $(0, 0)$.
#
# In the first example, the path stops at a fixed point short of $(1, 1)$, so a lineage has some
# chance of lasting for ever. As the death rate rises, that fixed point slides up to $(1, 1)$ and
# passes through it. In the second example it lies beyond, where $a$ and $q$ are no longer
# probabilities. The path now ends at $(1, 1)$, and every lineage dies out.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
panels = {
    "first example": growing,
    "second example": shrinking,
    "this tumour": model,
}
FILL = {"stable": plots.INK, "marginal": plots.GREY}
ARROWS = {"density": 0.4, "linewidth": 0.7, "arrowsize": 0.8}
grid, ticks = np.linspace(0, 1.2, 25), [0, 0.5, 1]
later = np.append(0, np.geomspace(1e-6, 1e13, 700))
found = FigureData("panel", "a", "q", "stability")
_, axes = plt.subplots(1, 3, figsize=(7.4, 3.0), sharey=True)
for ax, (panel, case) in zip(axes, panels.items(), strict=True):
    ax.set(xlim=(0, 1.2), ylim=(0, 1.2), xticks=ticks, yticks=ticks)
    ax.set(xlabel="$a$ (probability)", facecolor=plots.SHADE, aspect=1)
    ax.set_title(panel, size=11.5)
    ax.fill_between([0, 1], 0, 1, color="white", zorder=0)
    flow = tc.characteristic_field(case)(np.array(np.meshgrid(grid, grid)))
    ax.streamplot(grid, grid, *flow, color="#a8a8a8", **ARROWS)
    path = tc.tcp(case, later, 1, 0), tc.tcp(case, later, 0, 1)
    ax.plot(*path, color=plots.BLUE, lw=2.5, clip_on=False, zorder=3)
    plots.arrowhead(ax, *path, plots.BLUE)
    for point in tc.fixed_points(case):
        fill = FILL.get(point.stability, "white")
        ax.plot(*point[:2], "o", ms=7, c=plots.INK, mfc=fill, zorder=5)
        found.add(panel, point.a, point.q, point.stability, shown=[0])
axes[0].set_ylabel("$q$ (probability)")
show(
    "phase_portrait",
    caption=f"""The chances that the lineage of an active cell ($a$) and of a quiescent cell ($q$)
    has died out follow the blue path as time passes. Circles are fixed points: black ones attract
    nearby paths, and white ones turn them away (a borderline one is grey). The shaded margin is
    where $a$ or $q$ exceeds 1. The two examples have death rates of {growing.death_a:g} and
    {shrinking.death_a:g} per day. This tumour has {describe(model)}.""",
    alt="Three phase portraits. In each, a path from the origin ends at a fixed point.",
    data=found,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# In the third panel, at the paper's rates, the path also ends at $(1, 1)$, so control is certain.
# It runs to the right before it climbs, because an active cell's lineage ends sooner than a
# quiescent cell's.

# %% [markdown]
# The paper reaches [the long-run TCP](#eq-limit) by another route, through the generating function.
# At a fixed point, [the equation for the generating function](model.ipynb#eq-pde) reduces to
# $\partial V/\partial t = 0$, so $V(a^*, q^*, t)$ keeps its starting value,
# $(a^*)^{n_a} (q^*)^{n_q}$, for ever. After a long time the tumour has either died out, with some
# probability $P$, or reached very large counts $N_a$ and $N_q$, with probability $1 - P$. The
# series for $V$ then has only two terms (the paper's Eq. 10):
#
# $$
# V(a^*, q^*, \infty) = P + (1 - P)\,(a^*)^{N_a} (q^*)^{N_q} .
# $$
#
# If $a^*$ and $q^*$ are below 1, their huge powers wipe out the second term. That leaves
# $P = (a^*)^{n_a} (q^*)^{n_q}$, as we found.
#
# ## The boundary is where the average tumour holds steady
#
# Control is certain when the second of [the two roots](#eq-roots) is at least 1, which rearranges
# to $\Gamma_a \ge \mu(2\kappa - 1)$. In words, a division uses up one active cell and sooner or
# later returns $2\kappa$ of them, and death must cancel the gain. Writing out $\kappa$ gives the
# **phase boundary**:
#
# <a id="eq-boundary"></a>
#
# $$
# \Gamma_a = \mu\,\frac{\gamma + (2f-1)\,\Gamma_q}{\gamma + \Gamma_q} .
# $$
#
# The same condition makes the determinant of [the mean equations](model.ipynb#eq-means) vanish, so
# one eigenvalue is zero. The other is then the trace, which is not positive there. So the growth
# rate $\lambda$ of Chapter 1 is zero on the boundary. We call a tumour *growing* if $\lambda > 0$,
# *critical* if $\lambda = 0$ and *shrinking* if $\lambda < 0$.
#
# The paper labels the two phases TCP$_\infty = 0$ and TCP$_\infty = 1$, which is the picture for
# a large tumour. A small growing tumour may still die out by luck, but each extra cell multiplies
# [that chance](#eq-limit) by $a^*$ or $q^*$.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
growth = tc.growth_rate(model)
say(
    rf"This tumour has $\lambda$ = {num(growth)} per day.",
    growth_rate=growth,
)

# %% [markdown]
# [The first phase diagram](#fig-paper_figure_1) holds the tumour's own rates fixed and varies the
# treatment. Each point is a pair of death rates, and each line is the boundary for one value of
# $f$. A treatment to the right of the line is certain to work in the end, unless some cells never
# divide, wake or die.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
all_f = sorted({*given.f_values, model.f})
own = model.death_a, model.death_q
low = given.low_death_a, given.low_death_q
STAR = {"c": plots.INK, "mec": "white", "ms": 17, "zorder": 5}
SQUARE = STAR | {"ms": 9}


def line_style(value):
    return plots.f_style(value) | {"lw": 3.2 if value == model.f else 1.6}


def draw_phases(ax, width, height):
    up = np.linspace(0, height, 181)
    for value in all_f:
        edge = tc.critical_death_a(replace(plane, f=value), up)
        ax.plot(edge, up, **line_style(value))
    edge = tc.critical_death_a(plane, up).clip(0, width)
    left = ax.fill_betweenx(up, 0, edge, color=plots.GROWING, lw=0)
    right = ax.fill_betweenx(up, edge, width, color=plots.CONTROLLED, lw=0)
    ax.plot(*own, "*", label="this tumour", **STAR)
    ax.plot(*low, "s", label="Chapter 5", **SQUARE)
    ax.set(xlim=(0, width), ylim=(0, height))
    ax.locator_params(nbins=4)
    return left, right


# The caption of the paper's Figure 1 rounds its gamma.
plane, rounded = model, ""
if model == tc.Model():
    plane = replace(model, gamma=0.05)
    rounded = ", as in the paper's caption"
near = 1.5 * plane.mu or 0.1, 3 * (plane.gamma or plane.mu) or 0.1
far = 1.15 * np.max([near, own, low], axis=0)

figure, (close, whole) = plt.subplots(1, 2, figsize=(7.4, 4.3))
left, right = draw_phases(close, *near)
plots.label_region(close, left, "tumour\ngrows")
plots.label_region(close, right, "control is\ncertain")
draw_phases(whole, *far)
for mark in whole.lines[-2:]:
    mark.set_clip_on(False)
whole.add_patch(plt.Rectangle((0, 0), *near, fill=False, zorder=4))
close.set_title("close to the boundary", size=11.5)
whole.set_title("out to the treatments", size=11.5)
close.set(ylabel=plots.DEATH_Q)
figure.supxlabel(plots.DEATH_A, size=11.5)
plots.legend_above(close)

up = np.linspace(0, near[1], 181)
data = {"death_q (1/day)": up}
for value in all_f:
    edge = tc.critical_death_a(replace(plane, f=value), up).round(12)
    data[f"death_a at f = {value:g}"] = np.where(edge < 0, np.nan, edge)
show(
    "paper_figure_1",
    caption=f"""**After the paper's Figure 1.** The phase boundary in the plane of the death rates,
    for {describe(plane, but="f death_a death_q")}{rounded}. The left panel enlarges the box in the
    right one. The shading is for $f$ = {model.f:g}, the thick line. The star is this tumour's pair
    of death rates ({num(own[0])} and {num(own[1])} per day), and the square is the second pair that
    Chapter 5 tries ({num(low[0])} and {num(low[1])}).""",
    alt="""Phase boundaries in the plane of active and quiescent death rates, one line for each
    f, with the two phases shaded. One panel is a close view, and the other a wide one.""",
    data=data,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The right panel shows the scale of things. Every boundary is squeezed against the left edge, and
# the paper's treatment lies far beyond them all. The treatment of Chapter 5 only just clears the
# line for $f = 1$.

# %% [markdown]
# For any tumour whose cells both divide and wake, three features follow from
# [the formula for the boundary](#eq-boundary).
#
# - All the lines meet at $\Gamma_a = \mu$, $\Gamma_q = 0$. If resting cells never die, they all
#   wake in the end, and $f$ changes only how soon a newborn cell gets to divide.
# - The line for $f = 1$ is vertical. No new quiescent cells are made, so their death rate cannot
#   move the boundary.
# - For $f < 1/2$ the line reaches $\Gamma_a = 0$, at $\Gamma_q = \gamma/(1 - 2f)$. Beyond that,
#   killing quiescent cells is enough by itself.
#
# Without waking, every line is vertical, at $\Gamma_a = \mu(2f - 1)$, and there is none for
# $f < 1/2$.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
paper = tc.Model()
say(
    rf"""No line lies to the right of $\Gamma_a = \mu$. The paper's $\Gamma_a$ is
    {num(paper.death_a / paper.mu, 2)} times its $\mu$, which is why it expects $f$ to matter
    little at clinical doses."""
)

# %% [markdown]
# [The second phase diagram](#fig-paper_figure_2) takes the opposite view. It holds the treatment
# fixed and varies the tumour, so each line shows the fastest division that the treatment can
# contain. To draw it, we solve the same formula for $\mu$.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
width = scales.round_up(max(3 * model.death_q, 1.2 * model.gamma) or 0.1)
height = scales.round_up(max(6 * model.death_a, 1.2 * model.mu) or 0.1)
across = np.linspace(0, width, 181)
data = {"gamma (1/day)": across}

_, ax = plt.subplots(figsize=(6.2, 4.6))
for value in all_f:
    edge = tc.critical_mu(replace(model, f=value), across)
    edge[edge > 1e9 * height] = np.inf  # finite only through rounding
    ax.plot(across, edge, **line_style(value))
    data[f"mu at f = {value:g}"] = edge
edge = tc.critical_mu(model, across).clip(0, height)
above = ax.fill_between(across, edge, height, color=plots.GROWING, lw=0)
below = ax.fill_between(across, 0, edge, color=plots.CONTROLLED, lw=0)
star = STAR | {"label": "this tumour", "clip_on": False}
ax.plot(model.gamma, model.mu, "*", **star)
ax.set(xlim=(0, width), xlabel=r"waking rate $\gamma$ (1/day)")
ax.set(ylim=(0, height), ylabel=r"division rate $\mu$ (1/day)")
plots.legend_above(ax)
plots.label_region(ax, above, "tumour\ngrows")
plots.label_region(ax, below, "control is\ncertain")
show(
    "paper_figure_2",
    caption=f"""**After the paper's Figure 2.** The phase boundary in the plane of the waking and
    division rates, for {describe(model, but="f mu gamma")}. Control is certain below each line.
    The shading is for $f$ = {model.f:g}, the thick line. The star is this tumour, with
    {describe(model, but="f death_a death_q")}.""",
    alt="""Phase boundaries in the plane of waking rate and division rate, one line for each f,
    with the two phases shaded.""",
    data=data,
)

# %% [markdown]
# When waking is much faster than the death of quiescent cells, hardly any of them die at rest, and
# every line approaches $\mu = \Gamma_a$. At the other extreme, for $f < 1/2$, there is no boundary
# at all while $\gamma < (1 - 2f)\,\Gamma_q$. Most daughters then go to rest and die there, so no
# division rate can make the tumour grow.
#
# ## Near the boundary, control takes very long
#
# Control that is certain need not come soon. Give both types of cell the same death rate, and let
# it exceed the growth rate of the untreated tumour by a margin $\varepsilon$. Then
# $\lambda = -\varepsilon$ exactly. A mean of $N$ cells falls roughly like $N e^{-\varepsilon t}$,
# and reaches one cell at $t = \ln N / \varepsilon$. So halving the margin should about double the
# time to control.

# %%
untreated_growth = tc.growth_rate(replace(model, death_a=0, death_q=0))


def days_to_control(margin, n_a, n_q):
    death = untreated_growth + margin
    treated = replace(model, death_a=death, death_q=death)
    return tc.time_to_control(treated, target, n_a, n_q)


margins = [0.1, 0.05, 0.025, 0]
days = [days_to_control(margin, n_a, n_q) for margin in margins]
table({"margin (1/day)": margins, f"days to a TCP of {target:g}": days})

# %% [markdown]
# On the logarithmic axes of [the next figure](#fig-time_near_boundary), that rule is a straight
# line of slope −1.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
has_margin = scales.phase(model) == "shrinking"
reach = [1e-5 * (untreated_growth or 1), 30 * (untreated_growth or 1)]
if has_margin:
    reach += [-growth / 2, -growth * 2]
margins = np.geomspace(min(reach), max(reach), 27)
other_size = (500_000_000, 500_000_000) if n_a + n_q < 10**6 else (100, 100)

data = {"margin (1/day)": margins}
_, ax = plt.subplots()
for cells, dash in [((n_a, n_q), "-"), (other_size, "--")]:
    label = f"{num(sum(cells))} cells" if sum(cells) > 1 else "1 cell"
    days = [days_to_control(margin, *cells) for margin in margins]
    ax.loglog(margins, days, dash, label=label)
    data[f"days for {label}"] = days
if has_margin:
    own_days = tc.time_to_control(model, target, n_a, n_q)
    label = r"this tumour, at $\varepsilon = -\lambda$"
    ax.plot(-growth, own_days, "*", label=label, **STAR)
ax.set(xlabel=r"margin above the boundary, $\varepsilon$ (1/day)")
ax.set(ylabel=f"time to a TCP of {target:g} (days)")
ax.figure.legend(loc="outside upper center", ncols=3)
show(
    "time_near_boundary",
    caption=f"""The time to control for two sizes of tumour, when both types of cell die at the
    same rate. The boundary is at a death rate of {num(untreated_growth)} per day. Here
    {describe(model, but="death_a death_q")}.""",
    alt="""On logarithmic axes, the time to control climbs as the margin above the boundary
    shrinks.""",
    data=data,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The large tumour follows the rule all the way. The small one levels off at the left, because
# chance can finish off a tumour whose mean is not falling at all. That is no comfort: the wait is
# centuries long, and it grows in proportion to the number of cells.

# %% [markdown]
# ## What to take away
#
# - Lineages are independent, so the chances of extinction for one active and one quiescent cell
#   give the TCP of any tumour. In the long run they are the smaller fixed point of
#   [the backward equations](#eq-backward).
# - Control is certain exactly when the average tumour does not grow, provided that no cell stays
#   unchanged for ever.
# - [The boundary](#eq-boundary) depends on $f$ because a cell born quiescent may die before it
#   wakes.
# - Just inside the shrinking phase control is certain but slow, and more so for a large tumour.
#
# ## Exercises
#
# **Exercise 1.** For a tumour whose quiescent cells can wake, find the lowest $\Gamma_a$ that makes
# control certain for *every* $f$ and $\Gamma_q$. Check it on a grid, at the paper's $\mu$ and
# $\gamma$.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
choices = {"f": np.linspace(0, 1, 11), "death_q": [0, 0.01, 0.1, 1, 10]}
needed = tc.sweep(tc.critical_death_a, paper, choices)
say(
    r"""The boundary is $\Gamma_a = \mu(2\kappa - 1)$. The chance $\kappa$ is at most 1, and equals
    1 at $f = 1$, so the answer is $\Gamma_a = \mu$.""",
    rf"The highest boundary on the grid is {num(needed.max())} per day, and $\mu$ is {paper.mu}.",
)

# %% [markdown]
# **Exercise 2.** Take the first example of [the phase portrait](#fig-phase_portrait), which is a
# growing tumour. How does its long-run TCP fall with the number of active cells at the start?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
counts = [1, 2, 5, 10, 100]
limits = [tc.tcp_limit(growing, count, 0) for count in counts]
table({"active cells": counts, "long-run TCP": limits})
say(
    f"""Each extra cell is one more lineage that must die out, so it multiplies the long-run TCP by
    $a^*$ = {num(limits[0])}."""
)
