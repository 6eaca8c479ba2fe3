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
# The paper argues for its method on the ground that earlier treatments of two compartments assume
# them to be independent, and that this fails for small populations. It does not compute by how
# much. With an exact answer in hand, we can.
#
# We set out five older models, derive the one that assumes independence, draw each beside the
# exact TCP, and map their errors.

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
death_a = 1.5  # death rate of active cells (1/day)
death_q = 0.4  # death rate of quiescent cells (1/day)
n_a = 100  # active at time 0 (cells)
n_q = 100  # quiescent at time 0 (cells)
low_death_a = 0.08  # active death rate, weaker treatment (1/day)
low_death_q = 0.1  # quiescent death rate, weaker treatment (1/day)

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, bound, describe, num, say, show, table

begin(globals())

# %% [markdown]
# ## Four models that leave something out
#
# **LQ with binomial statistics** ignores division and waking. Let $S_a(t)$ and $S_q(t)$ be the
# chances that one cell has survived treatment up to $t$; at constant rates,
# $S_a = e^{-\Gamma_a t}$. All cells must die, so
#
# $$
# \text{TCP} = (1 - S_a)^{n_a} (1 - S_q)^{n_q} .
# $$ (binomial)
#
# **LQ with Poisson statistics** also takes each $S$ to be small, so that $1 - S \approx e^{-S}$:
#
# $$
# \text{TCP} = e^{-n_a S_a - n_q S_q} .
# $$ (poisson)
#
# **Zaider–Minerbo** {cite:p}`zaider2000` has division, but one compartment. We count all
# $N = n_a + n_q$ cells as active. At $f = 1$ the first line of {eq}`survival` becomes linear in
# $1/y_a$, and solving it gives the paper's Eq. 3, [corrected](../book/slips.ipynb):
#
# $$
# \text{TCP} = \left[1 - \frac{g(t)}{1 + \mu\,g(t) \int_0^t dz / g(z)}\right]^{N},
# $$ (zaider-minerbo)
#
# where $g(t) = S_a(t)\,e^{\mu t}$ is the mean size of one cell's lineage.
#
# **Every newborn cell rests.** This is $f = 0$, the model of {cite:t}`dawson2006` as the paper
# describes it. We solve it exactly, so that its only error is the value of $f$.
#
# ## The independence approximation
#
# The fifth model keeps all six reactions. It assumes that the two counts are independent,
# $p_{i,j} = P_i\,Z_j$, which is the step that the paper criticises in {cite:t}`dawson2006` and
# {cite:t}`hillen2010`. What follows is our own derivation from that assumption.
#
# Put the product into the master equation {eq}`master` and sum over $j$. Waking now feeds the
# active compartment at the rate $\gamma\,\bar n_q$, set by the *mean* of the other one. Summing
# over $i$ does the same for the quiescent compartment. The tumour has come apart into two
# processes:
#
# - An active cell doubles at rate $\mu f^2$ and is lost at rate $\mu(1-f)^2 + \Gamma_a$. New ones
#   arrive at rate $\gamma\,\bar n_q(t)$.
# - A quiescent cell is lost at rate $\gamma + \Gamma_q$. New ones arrive singly at rate
#   $2\mu f(1-f)\,\bar n_a(t)$, and in pairs at rate $\mu(1-f)^2\,\bar n_a(t)$.
#
# The means still obey {eq}`means` exactly. Let $u(t)$ be the chance that an active cell at time
# $t$ still has a living lineage in its own process at $t^*$, and $v(t)$ the same for a quiescent
# cell. As in Chapter 3, with $\tau = t^* - t$ and $u = v = 1$ at $\tau = 0$,
#
# $$
# \begin{aligned}
# \frac{du}{d\tau} &= \mu f^2 u(1-u) - \big[\mu(1-f)^2 + \Gamma_a\big]\,u \\
# \frac{dv}{d\tau} &= -(\gamma + \Gamma_q)\,v .
# \end{aligned}
# $$ (apart)
#
# The arrival rates change with time but are not random, so the number of them that leave something
# at $t^*$ is Poisson. A pair does so with probability $v(2 - v)$, which makes the mean of that
# number
#
# $$
# \begin{aligned}
# W = \int_0^{t^*} \big\{ & \gamma\,\bar n_q\,u + 2\mu f(1-f)\,\bar n_a\,v \\
# &+ \mu(1-f)^2\,\bar n_a\,v(2-v) \big\}\,dt .
# \end{aligned}
# $$ (arrivals)
#
# Both compartments are empty if no original cell and no arrival leaves anything:
#
# $$
# \text{TCP} = \big[1 - u(0)\big]^{n_a}\,\big[1 - v(0)\big]^{n_q}\,e^{-W} .
# $$ (independent)
# Here $u(0)$ and $v(0)$ are the values at $t = 0$, where $\tau = t^*$.
#
# The flaw is now in view. Cells keep arriving from the *average* tumour, even in a tumour that has
# already died out.
#
# ## Each beside the exact answer

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
low_model = replace(model, death_a=low_death_a, death_q=low_death_q)
older = {
    "LQ, Poisson": tc.lq_poisson,
    "LQ, binomial": tc.lq_binomial,
    "Zaider–Minerbo": tc.zaider_minerbo,
    "f = 0": tc.dawson_hillen,
    "independence": tc.independent_compartments,
}

# %% tags=["hide-input"]
styles = [
    {"color": plots.SKY, "lw": 4},
    {"color": plots.GREY, "ls": ":"},
    {"color": plots.ORANGE, "ls": "-."},
    plots.f_style(0),
    {"color": plots.PURPLE, "ls": (0, (2.5, 1.2))},
]
_, axes = plt.subplots(1, 2, figsize=(7.2, 4.1), sharey=True)
panels, errors = [], []
for ax, panel, case in zip(axes, ("left", "right"), (model, low_model), strict=True):
    times = scales.time_grid([case, replace(case, mu=0)], n_a, n_q)
    exact = tc.tcp(case, times, n_a, n_q)
    curves = {name: method(case, times, n_a, n_q) for name, method in older.items()}
    ax.plot(times, exact, color=plots.INK, lw=2.4, label="exact", zorder=1.5)
    for (name, values), style in zip(curves.items(), styles, strict=True):
        ax.plot(times, values, **style | {"label": name, "zorder": 1 if "lw" in style else 2})
    plots.time_axis(ax, times)
    panels.append({"panel": [panel] * len(times), "time (days)": times, "exact": exact} | curves)
    errors.append({name: abs(values - exact).max() for name, values in curves.items()})
axes[0].set(ylabel="tumour control probability", ylim=(-0.02, 1.04))
plots.legend_above(axes[0])
show(
    "older_models",
    caption=f"""Five older models and the exact TCP, for {n_a:,} + {n_q:,} cells. Left:
    {describe(model)}. Right: the same with {describe(low_model, but="mu gamma f")}.""",
    alt="Two plots of TCP against time, each with the exact curve and five approximations.",
    data={key: np.concatenate([panel[key] for panel in panels]) for key in panels[0]},
    rows=[50, 100, 150, 251, 301, 351],
)

# %% [markdown]
# We score each model by its **error**: its largest difference from the exact TCP at any time.

# %% tags=["remove-input"]
table(
    {"model": list(older)}
    | {
        f"error, {side} panel": [num(round(error, 6), 2) for error in row.values()]
        for side, row in zip(("left", "right"), errors, strict=True)
    }
)

# %% [markdown]
# ## A map of the errors
#
# Each of these models gives a TCP whose logarithm is proportional to the number of cells, as the
# exact one does in {eq}`logtcp`. So one solve for a single pair of cells serves every size. We
# scale both death rates together, from far weaker than this chapter's first treatment to stronger.

# %%
strengths = np.geomspace(1 / 32, 4, 15)
pairs = np.geomspace(1, 1e8, 17).round()


def errors_by_size(case):
    fastest = mu + gamma + case.death_a + case.death_q or 1
    times = np.geomspace(0.01 / fastest, 3 * scales.time_grid([case], 10**8, 10**8)[-1], 1500)
    exact = tc.tcp(case, times, 1, 1) ** pairs[:, None]
    return {
        name: abs(method(case, times, 1, 1) ** pairs[:, None] - exact).max(axis=1)
        for name, method in older.items()
    }


# %% tags=["hide-input"]
cases = [replace(model, death_a=s * death_a, death_q=s * death_q) for s in strengths]
by_strength = [errors_by_size(case) for case in cases]
maps = {name: np.array([row[name] for row in by_strength]).T for name in older}
figure, axes = plt.subplots(2, 3, figsize=(7.2, 5.2), sharex=True, sharey=True)
for ax, (name, values) in zip(axes.flat, maps.items(), strict=False):
    mesh = plots.heat_map(ax, 2 * pairs, strengths, values.clip(1e-9), norm=LogNorm(1e-4, 1))
    ax.set_title(name, size=11.5)
    ax.set_xticks([1e1, 1e4, 1e7])
axes[0, 2].tick_params(labelbottom=True)
axes[1, 2].axis("off")
colours = axes[1, 2].inset_axes([0.2, 0.02, 0.12, 0.9])
figure.colorbar(mesh, cax=colours, label="error in TCP", extend="min")
figure.supxlabel("size at the start (cells)", size=11.5)
figure.supylabel("death rates (multiple of the first treatment's)", size=11.5)
along_size, along_strength = np.meshgrid(2 * pairs, strengths, indexing="ij")
show(
    "error_maps",
    caption=f"""The error of each older model, for tumours that start half active. Dark is
    accurate, or, for a growing tumour, means that both TCPs are near 0. A multiple of 1 is
    {describe(model)}.""",
    alt="""Five colour maps of error over tumour size and strength of treatment, one for each
    model.""",
    data={"cells": along_size, "multiple": along_strength}
    | {name: values.round(5) for name, values in maps.items()},
    rows=[4, 10, 34, 40, 124, 130, 244, 250],
)

# %% [markdown]
# Read a panel from left to right to see whether size helps, and from bottom to top to see whether
# a stronger treatment does. A dark stripe between light regions is no artefact: a model that is
# too early on one side and too late on the other is right, by coincidence, in between.
#
# ## Is independence a problem only for small tumours?

# %% tags=["remove-input"]
first, second = (errors_by_size(case)["independence"] for case in (model, low_model))
picks = [0, 2, 4, 8, 16]
table(
    {
        "cells at the start": 2 * pairs[picks],
        "error, first treatment": [num(round(error, 5), 2) for error in first[picks]],
        "error, second treatment": [num(round(error, 5), 2) for error in second[picks]],
    }
)
for name, case, row in (("first", model, first), ("second", low_model, second)):
    if row.max() < 1e-3:
        finding = "the approximation is good at every size"
    elif scales.phase(case) == "growing":
        finding = "the tumour grows, so at a large enough size both TCPs are near 0, and agree"
    elif row[-1] < row.max() / 5:
        finding = "the error is largest for a small tumour, as the paper argues, and then falls"
    else:
        finding = "the error does not go away as the tumour gets larger"
    say(f"Under the {name} treatment, {finding}.", **{f"independence_error_{name}": row.max()})

# %% [markdown]
# An error can outlast any increase in size because, as the paper notes, a large tumour is small in
# the last stages of treatment. What decides the TCP is how the last cells are grouped into
# lineages. Independence forgets that an active cell and its quiescent relatives tend to be
# present, or absent, together. That matters whenever the last lineages have time to spread over
# both compartments, however many cells there were at first.
#
# ## What to take away
#
# - Poisson and binomial statistics differ only for very few cells. Both miss regrowth and waking.
# - Counting every cell as active gives resting cells the wrong death rate, and lets them divide.
#   Either can cause a large error.
# - Independence gets the means right and the lineages wrong. It is safest when cells die before
#   they can divide or wake, and a large tumour does not in itself make it safe.
#
# ## Exercises
#
# **Exercise 1.** Name a case in which Zaider–Minerbo and the independence approximation are both
# exact. Check it.

# %% tags=["hide-cell"]
single = replace(model, f=1)
days = scales.time_grid([single], 10, 0)
truth = tc.tcp(single, days, 10, 0)
gaps = [
    abs(older[name](single, days, 10, 0) - truth).max()
    for name in ("Zaider–Minerbo", "independence")
]
say(
    f"""Take $f = 1$ and no quiescent cells. That compartment stays empty, and a constant is
    independent of anything. For ten cells, the two are within {bound(gaps[0])} and
    {bound(gaps[1])} of the exact TCP."""
)

# %% [markdown]
# **Exercise 2.** Measure the dependence directly. Start from one active cell under the second
# treatment, and compare $p_{0,0}$ with the product $P_0 Z_0$ of the chances that each compartment
# is empty.

# %% tags=["hide-cell"]
days = scales.round_up(1 / (mu + low_death_a or 1)) * np.array([0.5, 1, 2, 4])
p = tc.solve_master(low_model, days, 1, 0).probabilities
product = p[:, 0, :].sum(axis=1) * p[:, :, 0].sum(axis=1)
table({"time (days)": days, "both empty": p[:, 0, 0], "product": product})
say(
    """Independence would make the columns equal. Two effects pull them apart. A cell that has
    left one compartment may be in the other, which lowers the first column; and a lineage that has
    ended is absent from both, which raises it."""
)
