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
# # How much does *f* matter?
#
# The paper lets $f$, the chance that a newborn cell is active, take any value. It is hard to
# measure, so it would be good to know when it can be ignored. The paper's answer is that it can
# under strong treatment, and cannot near the phase boundary.
#
# We draw its Figures 4 and 5, explain the contrast, map it over all death rates, and then test a
# related quantity: the share of cells that are active at the start.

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
t_max = None  # end of the time axis; None fits it to the curves (days)

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, chance, describe, num, say, show, table, when

begin(globals())

# %% [markdown]
# ## Two treatments, compared across $f$
#
# We summarise a curve by its **median**, the day on which the TCP reaches 0.5. We measure the
# effect of $f$ by the **gap**, the largest difference in TCP between any two of the curves on any
# one day.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
low_model = replace(model, death_a=low_death_a, death_q=low_death_q)


def across_f(quantity, case, **arguments):
    return tc.sweep(quantity, case, {"f": f_values}, n_a=n_a, n_q=n_q, **arguments)


# %% tags=["hide-input"]
def compare(case, number, label, t_end):
    times = scales.time_grid([replace(case, f=value) for value in f_values], n_a, n_q, t_end)
    curves = across_f(tc.tcp, case, times=times)
    ax = plots.tcp_axes(times, curves.max())
    for value, curve in zip(f_values, curves, strict=True):
        ax.plot(times, curve, **plots.f_style(value))
    plots.legend_above(ax)
    show(
        f"paper_figure_{number}",
        caption=f"""**After the paper's Figure {number}.** The TCP of {n_a:,} + {n_q:,} cells for
        several $f$, with {describe(case, but="f")}.""",
        alt="Tumour control probability against time, one curve for each value of f.",
        data={"time (days)": times}
        | {f"TCP at f = {value:g}": curve for value, curve in zip(f_values, curves, strict=True)},
    )
    gap = np.ptp(curves, axis=0).max()
    first, last = across_f(tc.time_to_control, case, target=0.5)[[0, -1]]
    if len(f_values) == 1:
        finding = "Give `f_values` a second value to compare."
    elif curves.max() < 0.1:
        finding = "On the days shown, control is unlikely for every $f$."
    else:
        finding = "The curves nearly coincide." if gap < 0.1 else "The curves part clearly."
    say(
        finding,
        f"""The gap is {num(gap, 2)}. The TCP reaches 0.5 {when(first)} for $f$ =
        {f_values[0]:g}, and {when(last)} for $f$ = {f_values[-1]:g}.""",
        **{f"gap_across_f_{label}": gap},
    )


compare(model, 4, "main_treatment", t_max)

# %% [markdown]
# Now the same tumour under the second pair of death rates. The paper chose its pair to lie close
# to the phase boundary for $f = 1$, in {numref}`fig-paper_figure_1`.

# %% tags=["hide-input"]
compare(low_model, 5, "weaker_treatment", None)

# %% [markdown]
# ## The growth rate explains it
#
# The time to control is roughly $\ln N / |\lambda|$ for $N$ cells, so $f$ matters mainly as far as
# it changes the growth rate $\lambda$. The larger eigenvalue of the mean equations {eq}`means` is
#
# $$
# \lambda = \frac{r_a + r_q}{2} + \sqrt{\Big(\frac{r_a - r_q}{2}\Big)^2 + 2\mu\gamma(1-f)} ,
# $$ (eigenvalue)
#
# where $r_a = \mu(2f-1) - \Gamma_a$ and $r_q = -(\gamma + \Gamma_q)$ are the net rates of each
# compartment taken alone.
#
# Wherever $f$ appears in {eq}`eigenvalue`, it is multiplied by $\mu$. That is natural, because $f$
# acts only when a cell divides. If death is much faster than division, few cells divide before
# they die, and $f$ has little to act on. Near the boundary, $\lambda$ is a small difference
# between birth and death, and the same change in it is a large share of the whole.

# %% tags=["remove-input"]
table(
    {"$f$": f_values}
    | {
        heading: [round(tc.growth_rate(replace(case, f=value)), 12) for value in f_values]
        for heading, case in (
            (r"$\lambda$, first treatment (1/day)", model),
            (r"$\lambda$, second treatment (1/day)", low_model),
        )
    }
)

# %% [markdown]
# ## A map over all death rates
#
# Two treatments are two points in a plane. To see the rest, we compute the median for $f = 1$ and
# for $f = 0$ over a grid, and take their ratio.

# %%
deaths = scales.rate_axis(mu, gamma, death_a, death_q, low_death_a, low_death_q)
grid = {"f": [0, 1], "death_a": deaths, "death_q": deaths}
at_0, at_1 = tc.sweep(tc.time_to_control, model, grid, target=0.5, n_a=n_a, n_q=n_q, progress=False)

# %% tags=["hide-input"]
both = np.isfinite(at_0) & np.isfinite(at_1)
ratio = np.divide(at_1, at_0, out=np.full(both.shape, np.nan), where=both)
_, ax = plt.subplots(figsize=(6.2, 4.5))
mesh = plots.heat_map(ax, deaths, deaths, ratio, cmap="PuOr_r", norm=LogNorm(1 / 4, 4))
ax.set_facecolor(plots.GREY)
bar = plt.colorbar(mesh, label="median at $f$ = 1 ÷ median at $f$ = 0", extend="both")
bar.set_ticks([1 / 4, 1 / 2, 1, 2, 4], labels=["1/4", "1/2", "1", "2", "4"])
bar.minorticks_off()
ax.contour(
    deaths, deaths, np.log(ratio.T), np.log([1 / 1.1, 1.1]), colors=plots.INK, linestyles=":"
)
ax.plot(death_a, death_q, "*", color=plots.INK, mec="white", ms=17)
ax.plot(low_death_a, low_death_q, "s", color=plots.INK, mec="white", ms=10)
ax.set(xlabel=plots.DEATH_A, ylabel=plots.DEATH_Q)
along_a, along_q = np.meshgrid(deaths, deaths, indexing="ij")
show(
    "f_map",
    caption=f"""How much $f$ changes the median. Dotted lines mark a change of 10%. In the grey
    region the TCP never reaches 0.5 for one or both values of $f$. The star and the square are
    the two treatments above. The start is {n_a:,} + {n_q:,} cells;
    {describe(model, but="f death_a death_q")}.""",
    alt="A colour map of the ratio of two medians over the plane of the two death rates.",
    data={
        "death_a (1/day)": along_a,
        "death_q (1/day)": along_q,
        "median at f = 0 (days)": at_0,
        "median at f = 1 (days)": at_1,
        "ratio": ratio,
    },
)

# %% tags=["remove-input"]
say(
    """Where the map is orange, $f = 1$ delays control; where it is purple, $f = 1$ hastens it.
    A higher $f$ puts newborn cells where they can divide again at once, but also where they die
    at the rate $\\Gamma_a$.""",
    f"""Over the coloured area the ratio runs from {num(ratio[both].min(), 2)} to
    {num(ratio[both].max(), 2)}, and it is within 10% of 1 on
    {np.mean(abs(np.log(ratio[both])) < np.log(1.1)):.0%} of it."""
    if both.any()
    else "",
)

# %% [markdown]
# ## The starting mix is a separate question
#
# If $f$ hardly matters, one might conclude that the split into two compartments hardly matters
# either. That does not follow. $f$ governs the cells that are *born*, and says nothing about those
# already resting when treatment begins. Here we keep the total fixed and vary the share that
# starts active.

# %%
total = n_a + n_q
actives = np.unique(np.round(total * np.linspace(0, 1, 21)))


def median(case, active):
    return tc.time_to_control(case, 0.5, n_a=active, n_q=total - active)


medians = tc.sweep(median, model, {"f": f_values, "active": actives}, progress=False)

# %% tags=["hide-input"]
_, ax = plt.subplots()
for value, row in zip(f_values, medians, strict=True):
    ax.plot(100 * actives / total, row, **plots.f_style(value))
ax.set(xlabel="active at the start (% of cells)", ylabel="median time to control (days)")
ax.set(xlim=(0, 100), ylim=(0, None))
if np.isinf(medians).all():
    ax.text(0.5, 0.5, "the TCP never reaches 0.5", transform=ax.transAxes, ha="center")
plots.legend_above(ax)
show(
    "starting_mix",
    caption=f"""The median against the starting mix, for {total:,} cells in all;
    {describe(model, but="f")}."""
    + " A line is missing wherever the TCP never reaches 0.5." * bool(np.isinf(medians).any()),
    alt="Median time to control against the share of cells that start active, for each f.",
    data={"active at the start (cells)": actives}
    | {f"days at f = {value:g}": row for value, row in zip(f_values, medians, strict=True)},
    rows=np.unique(np.linspace(0, len(actives) - 1, 5).astype(int)),
)

# %% tags=["remove-input"]
all_quiescent, all_active = median(model, 0), median(model, total)
by_f = across_f(tc.time_to_control, model, target=0.5)
say(
    f"""At $f$ = {f:g}, the TCP reaches 0.5 {when(all_quiescent)} if every cell starts
    quiescent, and {when(all_active)} if every cell starts active.""",
    f"""That is a range of {num(abs(all_quiescent - all_active), 2)} days. Changing $f$ at this
    chapter's own mix gives a range of {num(np.ptp(by_f), 2)} days."""
    if np.isfinite([all_quiescent, all_active, *by_f]).all()
    else "",
)
if medians[0, -1] < np.inf and medians[-1, -1] < 0.8 * medians[0, -1]:
    say(
        f"""At the right-hand edge $f$ matters too: with every cell active at first, it moves the
        median from {num(medians[0, -1])} to {num(medians[-1, -1])} days. The only resting cells
        are then those born during treatment, and $f$ sets how many there are."""
    )

# %% [markdown]
# ## What to take away
#
# - $f$ acts only through division. It matters most near the phase boundary, and little when cells
#   of both types die much faster than they divide. The exception is a tumour that starts with
#   almost none of the more resistant type, since division then supplies them.
# - The starting mix can matter when $f$ does not, because the longest-lived cells set the time to
#   control.
# - $f = 1$ gives the one-compartment model only if there are also no quiescent cells at the
#   start.
#
# ## Exercises
#
# **Exercise 1.** Let both types die at the same rate $\Gamma$. Does $f$ drop out, now that they
# die alike? Find $\lambda$ at $f = 1$.

# %% tags=["hide-cell"]
equal = replace(model, death_q=death_a)
say(
    r"""It does not. An equal death rate subtracts $\Gamma$ from the untreated growth rate, and
    that rises with $f$: only active cells divide, and a higher $f$ spares newborn cells the
    wait. At $f = 1$, $r_a = \mu - \Gamma$ exceeds $r_q$ and the square root in
    {eq}`eigenvalue` is $(r_a - r_q)/2$, so $\lambda = r_a$."""
)
table({"f": f_values, "growth rate (1/day)": tc.sweep(tc.growth_rate, equal, {"f": f_values})})

# %% [markdown]
# **Exercise 2.** Under the second treatment with $f = 1$, does the TCP fail to reach 1, or is it
# only slow?

# %% tags=["hide-cell"]
slowest = replace(low_model, f=1)
limit = tc.tcp_limit(slowest, n_a, n_q)
say(
    f"""The growth rate is {num(tc.growth_rate(slowest))} per day and the long-run TCP is
    {chance(tc.log_tcp(slowest, np.inf, n_a, n_q))}.""",
    f"It is only a matter of time: 0.99 comes {when(tc.time_to_control(slowest, 0.99, n_a, n_q))}."
    if limit == 1
    else "So it does fail to reach 1.",
)
