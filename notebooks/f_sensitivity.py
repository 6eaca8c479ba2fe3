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
# # How much does *f* matter?
#
# The paper lets $f$, the chance that a newborn cell is active, take any value between 0 and 1. It
# would be good to know when that value can be ignored. The paper's answer is that $f$ hardly
# matters under a strong treatment, and matters a great deal near the phase boundary.
#
# We first draw the paper's Figures 4 and 5, and explain them by the growth rate. Both figures
# start every $f$ from the same mix of active and quiescent cells. But a tumour has been growing
# long before it is treated, and $f$ decides what mix it has by then. The second half of the chapter
# follows that thought to a standard course of radiotherapy, where it can change the answer.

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
low_death_a = 0.08  # active death rate, second treatment (1/day)
low_death_q = 0.1  # quiescent death rate, second treatment (1/day)
t_max = None  # end of the time axis; None fits it to the curves (days)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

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
from tcp_book.course import three_tumours

given = read_parameters(
    mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q,
    n_a=n_a, n_q=n_q, f_values=f_values, t_max=t_max,
    low_death_a=low_death_a, low_death_q=low_death_q,
)  # fmt: skip
mu, gamma, f = given.mu, given.gamma, given.f
death_a, death_q = given.death_a, given.death_q
low_death_a, low_death_q = given.low_death_a, given.low_death_q
n_a, n_q, f_values = given.n_a, given.n_q, given.f_values

# The death rates on both axes of the map.
deaths = scales.rate_axis(
    mu, gamma, death_a, death_q, low_death_a, low_death_q
)

# %% [markdown]
# ## The paper's Figures 4 and 5
#
# We compare two treatments, each of which is a pair of constant death rates. In the paper, the
# first pair stands for a clinical dose rate and the second is far lower. For each treatment we
# draw one TCP curve for every value of $f$.
#
# Two numbers summarise the result. The **median** of a curve is the day on which it reaches 0.5.
# The **gap** is the largest difference in TCP between any two of the curves on the same day. Where
# the curves are steep, a small shift in the median is enough to open a large gap.

# %%
first = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
second = replace(first, death_a=low_death_a, death_q=low_death_q)
all_f = sorted({first.f, *f_values})
ALL_TIME = np.geomspace(1e-6, 1e22, 10_001)  # days


def median(model, f, n_a, n_q):
    return tc.time_to_control(replace(model, f=f), 0.5, n_a, n_q)


def curves_across_f(model, days):
    return [tc.tcp(replace(model, f=x), days, n_a, n_q) for x in all_f]


def gap(curves):
    return np.max(np.max(curves, axis=0) - np.min(curves, axis=0))


first_gap = gap(curves_across_f(first, ALL_TIME))
second_gap = gap(curves_across_f(second, ALL_TIME))

# %% [markdown]
# A TCP near zero does not say how far off control is. So under each set of curves we also draw the
# mean number of lineages that are still alive, $n_a y_a + n_q y_q$. The TCP rises as
# [that number](final_value.ipynb#eq-logtcp) falls through 1.


# %%
def lineages_alive(model, days):
    y_a = -np.expm1(tc.log_tcp(model, days, n_a=1, n_q=0))  # 1 - a
    y_q = -np.expm1(tc.log_tcp(model, days, n_a=0, n_q=1))  # 1 - q
    return n_a * y_a + n_q * y_q


# %% [markdown]
# Here is the first treatment. The closer together the curves lie, the less $f$ matters.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def draw_across_f(model, number, which, last_day):
    models = [replace(model, f=x) for x in all_f]
    times = scales.time_grid(models, n_a, n_q, last_day)
    curves = curves_across_f(model, times)
    tcps, lineages = {}, {}
    _, (upper, lower) = plt.subplots(
        2, figsize=(6.2, 5.2), sharex=True, height_ratios=[3, 2]
    )
    for case, curve in zip(models, curves, strict=True):
        style = plots.f_style(case.f) | {"lw": 3 if case == model else 1.8}
        if curve.max() < 0.01:
            style["label"] += ", TCP below 0.01"
        alive = lineages_alive(case, times)
        upper.plot(times, curve, **style)
        lower.plot(times, alive, **style)
        tcps[f"TCP at f = {case.f:g}"] = curve
        lineages[f"lineages at f = {case.f:g}"] = alive.round(6)
    upper.set(ylabel="tumour control probability", ylim=(-0.02, 1.04))
    lower.set(yscale="log", ylim=(0.01, 5 * (n_a + n_q)))
    lower.set(ylabel="lineages alive")
    lower.axhline(1, color=plots.GREY, lw=0.8)
    plots.time_axis(lower, times)
    plots.legend_above(upper)
    show(
        f"paper_figure_{number}",
        caption=f"""**After the paper's Figure {number}.** Above: the TCP of {n_a:,} + {n_q:,} cells
        (active + quiescent) under the {which} treatment, with one curve for each $f$. The thick
        one is for $f$ = {model.f:g}. Below: the mean number of their lineages that are still alive,
        with a grey line at 1. Here {describe(model, but="f")}.""",
        alt="""Tumour control probability against time, and under it the number of lineages
        alive, with one curve for each value of f.""",
        data={"time (days)": times} | tcps | lineages,
    )


draw_across_f(first, 4, "first", given.t_max)
say(
    f"The gap is {num(round(first_gap, 9), 2)}.",
    gap_across_f_main_treatment=first_gap,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The five curves are almost indistinguishable, as the paper says.

# %% [markdown]
# Now we give the same tumour the second treatment.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
draw_across_f(second, 5, "second", None)
say(
    f"The gap is {num(round(second_gap, 9), 2)}.",
    gap_across_f_weaker_treatment=second_gap,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Now the curves are far apart, and the higher $f$ is, the later control comes. The paper chose
# these death rates to lie just inside the phase of certain control for $f = 1$, in
# [the phase diagram](phase_diagram.ipynb#fig-paper_figure_1). Why should $f$ matter under this
# treatment and not under the first?

# %% [markdown]
# ## *f* acts through the growth rate
#
# To see how $f$ enters the time to control, write
# [the mean equations](model.ipynb#eq-means) as a matrix acting on the two mean counts:
#
# <a id="eq-mean-matrix"></a>
#
# $$
# \frac{d}{dt}\begin{pmatrix} \bar n_a \\ \bar n_q \end{pmatrix}
# = \begin{pmatrix} r_a & \gamma \\ 2\mu(1-f) & r_q \end{pmatrix}
# \begin{pmatrix} \bar n_a \\ \bar n_q \end{pmatrix} .
# $$
#
# Here $r_a = \mu(2f-1) - \Gamma_a$ and $r_q = -(\gamma + \Gamma_q)$ are the net rates at which each
# compartment would grow if it received nothing from the other. In the long run the mean tumour
# changes like $e^{\lambda t}$, where the growth rate $\lambda$ is the larger eigenvalue of the
# matrix:
#
# <a id="eq-eigenvalue"></a>
#
# $$
# \begin{aligned}
# \lambda = {}& \frac{r_a + r_q}{2} \\
# &+ \sqrt{\Big(\frac{r_a - r_q}{2}\Big)^2 + 2\mu\gamma(1-f)} .
# \end{aligned}
# $$
#
# When $\lambda$ is negative, a tumour of $N$ cells is down to its last cell after roughly
# $\ln N / |\lambda|$ days. So what usually counts is the *relative* change that $f$ makes in
# $\lambda$.
#
# Wherever $f$ appears in the matrix, it is multiplied by $\mu$, because $f$ acts only when a cell
# divides. If cells die much faster than they divide, $f$ has few divisions to act on, and it
# changes $\lambda$ by a small share. Near the phase boundary $\lambda$ is close to zero, so even a
# small change is a large share of it. The table sets $\lambda$ beside the median, in which ∞ means
# that the TCP never reaches 0.5.

# %%
columns = {"$f$": all_f}
for which, model in (("first", first), ("second", second)):
    rates = [tc.growth_rate(replace(model, f=x)) for x in all_f]
    medians = [median(model, x, n_a, n_q) for x in all_f]
    columns[f"{which} treatment: λ (1/day)"] = np.round(rates, 12)
    columns[f"{which}: median (days)"] = medians
table(columns)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Under the first treatment, $\lambda$ and the median hardly change down the table. Under the
# second, $\lambda$ shrinks several times over, and the median grows to match.

# %% [markdown]
# The two treatments are only two points in the plane of death rates. To see the rest of it, we let
# both death rates run through a range, `deaths`, and divide the median for $f = 1$ by the median
# for $f = 0$. The ratio can fall on either side of 1. A higher $f$ puts newborn cells where they
# can divide again at once, but also where they die at the rate $\Gamma_a$ instead of $\Gamma_q$.

# %%
grid = {"f": [0, 1], "death_a": deaths, "death_q": deaths}
options = {"target": 0.5, "n_a": n_a, "n_q": n_q, "progress": False}
at_0, at_1 = tc.sweep(tc.time_to_control, first, grid, **options)

both = np.isfinite(at_0) & np.isfinite(at_1)
ratio = np.full(both.shape, np.nan)
ratio[both] = at_1[both] / at_0[both]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.2, 4.7))
colours = {"cmap": "PuOr_r", "norm": LogNorm(1 / 4, 4)}
mesh = plots.heat_map(ax, deaths, deaths, ratio, **colours)
ax.set(facecolor=plots.GREY, xlabel=plots.DEATH_A, ylabel=plots.DEATH_Q)
bar = plt.colorbar(mesh, extend="both")
bar.set_label("median($f$ = 1) / median($f$ = 0)")
bar.set_ticks([1 / 4, 1 / 2, 1, 2, 4], labels=["1/4", "1/2", "1", "2", "4"])
bar.minorticks_off()
dotted = {"colors": plots.INK, "linestyles": ":"}
ax.contour(
    deaths, deaths, np.log(ratio.T), np.log([1 / 1.1, 1.1]), **dotted
)
outlined = {"color": plots.INK, "mec": "white", "clip_on": False}
pairs = [(case.death_a, case.death_q) for case in (first, second)]
points = np.maximum(pairs, deaths[0])  # a logarithmic axis has no 0
ax.plot(*points[0], "*", ms=17, label="first treatment", **outlined)
ax.plot(*points[1], "s", ms=9, label="second treatment", **outlined)
plots.legend_above(ax)

along_a, along_q = np.meshgrid(deaths, deaths, indexing="ij")
show(
    "f_map",
    caption=f"""How much $f$ changes the median. Orange means that $f$ = 1 delays control, and
    purple that it hastens control. Dotted lines mark a change by a factor of 1.1. Grey means that
    the TCP never reaches 0.5 for one or both values of $f$. The tumour starts with {n_a:,} +
    {n_q:,} cells, and {describe(first, but="f death_a death_q")}."""
    + " A death rate of 0 is marked at the edge." * (0 in np.ravel(pairs)),
    alt="A colour map of the ratio of two medians over the plane of the two death rates.",
    data={
        "death_a (1/day)": along_a,
        "death_q (1/day)": along_q,
        "median at f = 0 (days)": at_0,
        "median at f = 1 (days)": at_1,
        "ratio": ratio,
    },
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The first treatment lies in a wide pale region, where $f$ hardly matters. The second lies in the
# dark band beside the grey, which is where a tumour with $f = 1$ stops shrinking.

# %% [markdown]
# ## *f* also sets the starting mix
#
# So far we have changed $f$ while holding the starting counts fixed, as the paper does. Yet the
# cells that are present on the first day of treatment were themselves born active with probability
# $f$. A tumour with a high $f$ should therefore arrive with fewer resting cells.
#
# We can say how many. In [Chapter 1](model.ipynb) we saw an untreated tumour settle into its
# **stable mix**, at which a fixed share $s$ of its cells is active. There we found $s$ from an
# eigenvector. A direct argument shows how it depends on $f$.
#
# With no deaths, only division changes the total number of cells, $N$. Each of the $sN$ active
# cells divides at rate $\mu$, so $N$ grows at the relative rate $\mu s$. If the mix is to stay the
# same, the active count $sN$ must grow at that same relative rate. Put $\bar n_a = sN$ and
# $\bar n_q = (1-s)N$ into the first row of [the matrix equation](#eq-mean-matrix), and divide by
# $N$. This gives $\mu s^2 = \mu(2f-1)\,s + \gamma\,(1-s)$, or
#
# <a id="eq-stable-mix"></a>
#
# $$
# \mu s^2 + \big[\gamma - \mu(2f-1)\big]\,s - \gamma = 0 .
# $$
#
# The stable mix is the larger root of this quadratic. We solve it for each $f$, and check the
# result against `tc.stable_mix`.


# %%
def stable_mix(mu, gamma, f):
    roots = np.roots([mu, gamma - mu * (2 * f - 1), -gamma])
    return max(roots)


untreated = replace(first, death_a=0, death_q=0)
if first.mu + first.gamma > 0:
    ours = [stable_mix(first.mu, first.gamma, x) for x in all_f]
    shares = [tc.stable_mix(replace(untreated, f=x)) for x in all_f]
    table({"$f$": all_f, "$s$, our lines": ours, "`tc.stable_mix`": shares})
else:
    shares = [n_a / (n_a + n_q)] * len(all_f)
    say("With neither division nor waking, the starting mix is stable.")

# %% [markdown]
# The mix can matter whenever one type of cell outlives the other, because control must wait for the
# very last cell. So we keep the total number of cells, start each $f$ from its own stable mix, and
# measure the gap under the first treatment again.

# %%
total = n_a + n_q
stable_counts = [round(share * total) for share in shares]
stable_curves = [
    tc.tcp(replace(first, f=x), ALL_TIME, active, total - active)
    for x, active in zip(all_f, stable_counts, strict=True)
]
stable_gap = gap(stable_curves)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""From the stable mix the gap is {num(round(stable_gap, 9), 2)}. With
    {num(100 * n_a / total)}% of cells active for every $f$, it was
    {num(round(first_gap, 9), 2)}.""",
    gap_across_f_stable_mix=stable_gap,
)

# %% [markdown]
# The next figure shows the median from every starting mix, with one line for each $f$. The paper's
# comparison reads the lines at a single mix, straight up the thin vertical line. If instead each
# tumour starts from its own stable mix, we must compare the dots.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# The median changes fastest near the two ends, so the points crowd there.
spaced = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
actives = np.union1d(np.round(total * spaced), [n_a, *stable_counts])
percent = 100 * actives / total
data = {"active at the start (cells)": actives}

figure, axes = plt.subplots(1, 2, figsize=(7.2, 4.1))
for ax, model, which in zip(
    axes, (first, second), ("first", "second"), strict=True
):
    drawn = []
    for x, stable in zip(all_f, stable_counts, strict=True):
        days = np.array([median(model, x, a, total - a) for a in actives])
        style, own = plots.f_style(x), actives == stable
        ax.plot(percent, days, **style)
        dot = {"color": style["color"], "mec": plots.INK, "clip_on": False}
        ax.plot(percent[own], days[own], "o", ms=8, zorder=3, **dot)
        drawn.extend(days[days < np.inf])
        suffix = "" if which == "first" else ", second treatment"
        data[f"days at f = {x:g}{suffix}"] = days
    ax.axvline(100 * n_a / total, color=plots.GREY, lw=0.8, clip_on=False)
    ax.set(xlim=(0, 100), ylim=(0, 1.08 * max(drawn, default=1)))
    ax.set_title(f"{which} treatment", size=11.5)
    if not drawn:
        note = "the TCP never reaches 0.5"
        ax.text(50, 0.5, note, ha="center", backgroundcolor="white")
        ax.set_yticks([])
axes[0].set(ylabel="median time to control (days)")
figure.supxlabel("active at the start (% of cells)", size=11.5)
plots.legend_above(axes[0])
show(
    "starting_mix",
    caption=f"""The median time to control against the starting mix, for {count(total, "cell")}
    in all. Each dot is the stable mix for its $f$, to the nearest cell, and the vertical
    line is the mix of the earlier figures. Nothing is drawn where the TCP never reaches
    0.5. The first treatment has {describe(first, but="f")}, and the second has
    {describe(second, but="mu gamma f")}.""",
    alt="""Two plots of the median time to control against the share of cells that start
    active, with a line for each f and a dot at its stable mix.""",
    data=data,
    rows=np.unique(np.linspace(0, len(actives) - 1, 5).astype(int)),
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Under the first treatment the lines lie close together, but the dots do not. With $f = 1$ the
# tumour starts with none of the long-lived quiescent cells, and is controlled far sooner. Under the
# second treatment the two types die at similar rates, so the mix matters much less than $f$
# itself.

# %% [markdown]
# ## Through the mix, *f* can change the dose that a tumour needs
#
# What is this worth in the clinic's own unit, the gray (Gy)? We take a fixed example, the paper's
# tumour. [Chapter 6](schedules.ipynb) explains how a course of radiotherapy enters the model.
#
# A standard course gives 70 Gy as 35 *fractions* of 2 Gy, one on each weekday. Every fraction kills
# a share of the cells at once. With the paper's radiosensitivities, a quiescent cell is more likely
# to survive it than an active one. Between fractions the cells divide and wake as before, and none
# dies. We treat a tumour of $10^9$ cells, and scale all 35 fractions up or down together until the
# course ends with a TCP of 0.5. That total dose is called **D50**.
#
# We find D50 twice for each $f$: once from equal numbers of active and quiescent cells, and once
# from the stable mix.

# %%
PAPER_F = [0, 0.5, 0.7, 0.9, 1]
CELLS = 10**9
PAPER_LQ = tc.Sensitivity(
    alpha_a=0.487, beta_a=0.055, alpha_q=0.155, beta_q=0.055
)
standard = tc.Schedule.regular(35, 2)


def tumour(f):
    return tc.Model(mu=0.065, gamma=0.047, f=f, death_a=0, death_q=0)


def d50(f, share_active, sensitivity=PAPER_LQ):
    course = tc.Radiation(standard, sensitivity)
    active = round(share_active * CELLS)
    return tc.dose_for_tcp(tumour(f), course, 0.5, active, CELLS - active)


mixes = [tc.stable_mix(tumour(x)) for x in PAPER_F]
from_half = [d50(x, 0.5) for x in PAPER_F]
from_stable = [d50(x, s) for x, s in zip(PAPER_F, mixes, strict=True)]
last_step = d50(0.99, tc.stable_mix(tumour(0.99))) - from_stable[-1]

# %% [markdown]
# The figure shows the TCP at the end of the course against the total dose. In the upper panel every
# tumour starts half active, and the five curves lie close together. In the lower panel each starts
# from its own stable mix, and nothing else has changed.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
doses = np.linspace(35, 85, 201)
course = tc.Radiation(standard, PAPER_LQ)
panels = {
    "half and half": ([0.5] * len(PAPER_F), from_half),
    "the stable mix": (mixes, from_stable),
}
data = {"total dose (Gy)": doses}

figure, axes = plt.subplots(2, figsize=(6.2, 5.4), sharex=True)
for ax, (name, (start, needed)) in zip(axes, panels.items(), strict=True):
    for x, share in zip(PAPER_F, start, strict=True):
        active = round(share * CELLS)
        response = tc.dose_response(
            tumour(x), course, doses, active, CELLS - active
        )
        ax.plot(doses, response.tcp, **plots.f_style(x))
        data[f"from {name}, f = {x:g}"] = response.tcp.round(6)
    ends = [min(needed), max(needed)]
    ax.plot(ends, [0.5, 0.5], "|-", color=plots.INK, lw=1.2, ms=9)
    label = f"D50 spans {num(np.ptp(needed), 2)} Gy"
    ax.text(ends[1] + 1, 0.5, label, va="center")
    ax.set(xlim=doses[[0, -1]], ylim=(-0.02, 1.04))
    ax.set_title(f"starting from {name}", size=11.5, loc="left")
axes[1].set(xlabel="total dose in 35 fractions (Gy)")
figure.supylabel("tumour control probability", size=11.5)
plots.legend_above(axes[0])
show(
    "stable_mix_dose",
    caption=f"""**At the paper's values.** The TCP of 10⁹ cells at the end of 35 weekday
    fractions, against their total dose. The black bar joins the lowest and the highest
    D50. Here {describe(tumour(0), but="f death_a death_q")}, and radiation is the only
    cause of death.""",
    alt="""Two plots of tumour control probability against dose, with a curve for each f.
    From half and half the curves nearly coincide. From the stable mix they spread out,
    and the curve for f = 1 lies far to the left.""",
    data=data,
)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
table(
    {
        "$f$": PAPER_F,
        "D50 from half and half (Gy)": [f"{x:.1f}" for x in from_half],
        "stable mix (active)": [f"{share:.0%}" for share in mixes],
        "D50 from the stable mix (Gy)": [f"{x:.1f}" for x in from_stable],
    }
)
say(
    f"""From half and half, $f$ moves this tumour's D50 by {num(np.ptp(from_half), 2)} Gy. From the
    stable mix it moves it by {num(np.ptp(from_stable), 2)} Gy, of which {num(last_step, 2)} Gy
    lies between $f$ = 0.99 and 1.""",
    d50_span_above_f_0_99=last_step,
    d50_span_half_and_half=np.ptp(from_half),
    d50_span_stable_mix=np.ptp(from_stable),
)

# %% [markdown]
# This tumour's quiescent cells set the dose. Each fraction kills a fixed share of them, so the dose
# depends on the *logarithm* of their number, and even 1% of $10^9$ cells is a great many. Only at
# $f = 1$ does it have none at all. The stable mix also assumes that the tumour has grown at the
# same rates, with no cell loss, for long enough to settle.
#
# ## What *f* is worth depends on the tumour
#
# The paper's two values of $\alpha$ are far apart, and we regard them as
# [illustrative](../book/reproduces.ipynb#the-death-rates). So we also try the two tumours that
# [Chapter 8](trials.ipynb) fits to trials. The prostate fit has the paper's $\alpha$ but few cells.
# In the head-and-neck fit the two values are close, and the cells divide much faster from day 28.
#
# We raise $f$ from 0 to 1 before the course, where it sets the mix, or during it, or both.


# %%
def d50_of(example, f_before, f_during):
    own, total = example.tumour, sum(example.tumour.cells)
    share = tc.stable_mix(replace(own.model, f=f_before))
    faster = own.repopulation and replace(own.repopulation, f=f_during)
    changed = replace(
        own,
        model=replace(own.model, f=f_during),
        repopulation=faster,
        cells=(share * total, (1 - share) * total),
    )
    return changed.dose_for(0.5, example.course)


RAISED = {"before": (1, 0), "during": (0, 1), "both": (1, 1)}
changes = {}
for name, example in three_tumours().items():
    at_f_0 = d50_of(example, 0, 0)
    changes[name] = [
        d50_of(example, *fs) - at_f_0 for fs in RAISED.values()
    ]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
columns = {"Change in D50 (Gy)": [*RAISED]}
for name, moves in changes.items():
    columns[name] = [f"{x:+.1f}".replace("-", "−") for x in moves]
table(columns)
paper, prostate, neck = (moves[-1] for moves in changes.values())
say(
    f"""If every newborn cell is active, and not quiescent, the dose for a TCP of 0.5 falls by
    {-paper:.0f} Gy for the paper's tumour and by {-prostate:.0f} Gy for our prostate tumour, but
    rises by {neck:.0f} Gy for our head-and-neck tumour.""",
    quote="f_worth",
    d50_change_with_f_paper=paper,
    d50_change_with_f_prostate=prostate,
    d50_change_with_f_head_and_neck=neck,
)

# %% [markdown]
# Two effects pull against each other. A higher $f$ leaves fewer cells in the resistant state, which
# lowers the dose. It also keeps more cells dividing between fractions, which raises it. The first
# wins where quiescent cells are far more resistant, and the second where the tumour regrows fast.
# So a small net change can be two large ones that cancel. To see that, we give the paper's tumour
# the head-and-neck sensitivities, and then make its two types alike.

# %%
net = []
for alpha_q in (0.25, 0.3):
    lq = tc.Sensitivity(0.3, 0.03, alpha_q, 0.03)
    net.append(d50(1, 1, lq) - d50(0, tc.stable_mix(tumour(0)), lq))

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    rf"""With an $\alpha$ of 0.3 and 0.25 per Gy, going from $f$ = 0 to 1 changes D50 by
    {num(net[0], 2)} Gy. With 0.3 for both, it changes it by {num(net[1], 2)} Gy.""",
    d50_span_head_and_neck=abs(net[0]),
    d50_span_equal_sensitivity=abs(net[1]),
)

# %% [markdown]
# ## What to take away
#
# - During treatment, $f$ acts only through division. At constant death rates it matters most near
#   the phase boundary, and little when plenty of cells of both types are dying much faster than
#   they divide.
# - Before treatment, $f$ sets the share of cells that are active. That stable mix is the root of a
#   quadratic, and it needs no parameter beyond $\mu$, $\gamma$ and $f$. A comparison of different
#   $f$ should say which mix it starts from.
# - In a standard course, $f$ is worth several gray or more for all three tumours, but not in the
#   same direction. Only for the paper's is its effect during the course less than one fraction.
# - Setting $f = 1$ gives the one-compartment model only if there are also no quiescent cells at the
#   start.
#
# ## Exercises
#
# **Exercise 1.** Let both types of cell die at the same rate $\Gamma$. Does $f$ drop out of the
# growth rate, now that they die alike? Use the stable mix to answer, and check your answer at the
# paper's $\mu$ and $\gamma$, with $\Gamma = 0.1$ per day.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
alike = [replace(tumour(x), death_a=0.1, death_q=0.1) for x in PAPER_F]
say(
    r"""It does not drop out. Equal death rates thin both compartments in proportion, so the
    tumour settles to the same mix $s$ as an untreated one, and $\lambda = \mu s - \Gamma$.
    Only active cells divide, and a higher $f$ keeps more of the cells active."""
)
table(
    {
        "$f$": PAPER_F,
        r"$\mu s - \Gamma$ (1/day)": [0.065 * s - 0.1 for s in mixes],
        "`tc.growth_rate`": [tc.growth_rate(model) for model in alike],
    }
)

# %% [markdown]
# **Exercise 2.** The paper describes its curve for $f = 1$ in Figure 5 as almost not reaching
# unity. At the paper's values, does that TCP fail to reach 1, or is it only slow?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
one = replace(tumour(1), death_a=0.08, death_q=0.1)
say(
    f"""It is only slow. The growth rate is {num(tc.growth_rate(one))} per day, which is negative,
    so the long-run TCP is {num(tc.tcp_limit(one, 100, 100))}. For 100 + 100 cells, the TCP reaches
    0.99 on day {num(tc.time_to_control(one, 0.99, 100, 100))}."""
)
