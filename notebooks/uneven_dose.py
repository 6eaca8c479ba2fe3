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
# # Uneven dose
#
# So far every cell has received the same dose. In a real treatment the dose must fall away towards
# healthy tissue, so the edge of a tumour often gets less than its centre. Since control means
# ending *every* lineage, a small cold region can undo a high dose everywhere else.
#
# The exact TCP of an uneven dose takes one new line of mathematics. With it we ask where the risk
# lies, what a cold spot costs, and how well the usual shortcuts do. The chapter works on a made-up
# plan, or on [your own](../book/manual/plans.md).

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% tags=["parameters"]
dvh = None  # the histogram of your own plan (DVH file)
structure = None  # the structure to take from that file (name)
schedule = None  # your own course (file or shorthand)
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
course_n_a = 500_000_000  # active at the start of the course (cells)
course_n_q = 500_000_000  # quiescent at the start of the course (cells)
cell_density = None  # in place of those two counts (cells/cm³)
course_death_a = 0.0  # active death rate from other causes (1/day)
course_death_q = 0.0  # quiescent death rate from other causes (1/day)
alpha_a = 0.487  # linear radiosensitivity, active cells (1/Gy)
beta_a = 0.055  # quadratic radiosensitivity, active cells (1/Gy²)
alpha_q = 0.155  # linear radiosensitivity, quiescent cells (1/Gy)
beta_q = 0.055  # quadratic radiosensitivity, quiescent cells (1/Gy²)
alpha_spread = 0.2  # spread of α between patients (share of the mean)
repair_half_time = None  # None keeps fractions from interacting (days)
repopulation_day = None  # when faster regrowth begins, if ever (days)
repopulation_mu = None  # division rate from that day (1/day)
repopulation_gamma = None  # waking rate from that day (1/day)
repopulation_f = None  # f from that day (probability)
drug = None  # a drug given with the course (days, half-life, rates)
target = 0.95  # the TCP that counts as control (probability)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import TwoSlopeNorm
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book import plots
from tcp_book.chapter import (
    count,
    num,
    plain,
    printed,
    read_parameters,
    say,
    show,
    table,
)  # fmt: skip
from tcp_book.course import own_example, three_tumours

given = read_parameters(
    dvh=dvh, structure=structure, schedule=schedule, mu=mu, gamma=gamma, f=f,
    course_n_a=course_n_a, course_n_q=course_n_q, cell_density=cell_density,
    course_death_a=course_death_a, course_death_q=course_death_q,
    alpha_a=alpha_a, beta_a=beta_a, alpha_q=alpha_q, beta_q=beta_q,
    alpha_spread=alpha_spread, repair_half_time=repair_half_time,
    repopulation_day=repopulation_day, repopulation_mu=repopulation_mu,
    repopulation_gamma=repopulation_gamma, repopulation_f=repopulation_f,
    drug=drug, target=target,
)  # fmt: skip
alpha_spread, target = given.alpha_spread, given.target
three = three_tumours()

# %% [markdown]
# ## A plan is summed up by its histogram
#
# A planning system divides the patient into small boxes, called *voxels*, and computes the total
# dose to each. Sorting the voxels of a *structure*, such as the tumour, by dose gives its
# **dose–volume histogram** (DVH): a list of bins, where bin $i$ holds a share $v_i$ of the volume
# and receives a total dose $D_i$. A DVH does not say when the dose is given, so we also need a
# course, as in [Chapter 6](schedules.ipynb).
#
# Our made-up tumour is a ball of radius 20 mm, in voxels of 1 mm. The *prescription* is the
# course's total dose. The middle of the field gets 10% more, and the dose falls smoothly at the
# edge. The field is 5 mm off centre, as if the patient had been set up wrongly each day.

# %%
tumour, course = given.tumour, given.course
model, cells = tumour.model, tumour.cells
prescribed = tumour.treatment(course)  # with any repopulation and drug

x, y, z = np.mgrid[-30:31, -30:31, -30:31]  # mm
inside = x**2 + y**2 + z**2 <= 20**2
distance = np.sqrt((x - 5) ** 2 + y**2 + z**2)
field = 1.1 * course.total_dose / (1 + np.exp((distance - 27.5) / 2.5))

voxels, edges = np.histogram(field[inside], bins=100)
made_up = tc.DVH((edges[:-1] + edges[1:]) / 2, voxels / 1000)  # cm³
plan = given.dvh or made_up


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def draw_slice(ax):
    middle = (
        x[..., 30],
        y[..., 30],
        100 * field[..., 30] / course.total_dose,
    )
    colours = {"cmap": "RdBu_r", "norm": TwoSlopeNorm(100, 80, 125)}
    bands = ax.contourf(*middle, range(80, 111, 5), **colours)
    outline = plt.Circle((0, 0), 20, fill=False, color=plots.INK, lw=1.5)
    bands.set_clip_path(ax.add_patch(outline))
    ax.contour(*middle, [100], colors="k", linestyles="--", linewidths=1)
    ax.set(xlabel="x (mm)", ylabel="y (mm)", aspect="equal")
    ax.set(xlim=(-23, 29), ylim=(-26, 26))
    plt.colorbar(bands, label="dose (% of prescription)", location="top")


order = np.argsort(plan.doses)
order = order[plan.shares[order] > 0]
doses = plan.doses[order]
at_least = 100 * np.cumsum(plan.shares[order][::-1])[::-1]
whose = "your plan" if given.dvh else "the made-up plan"
if given.structure:
    whose += f" for {plain(given.structure)}"

if given.dvh:
    _, ax = plt.subplots()
    opening = "The"
else:
    _, (left, ax) = plt.subplots(1, 2, figsize=(7.2, 3.9))
    draw_slice(left)
    opening = """Left: a slice through the tumour. Outside the dashed
    circle, it gets less than the prescription. Right: the"""
ax.step([0, *doses, doses[-1]], [100, *at_least, 0])
ax.axvline(course.total_dose, ls="--", lw=1)
ax.set(xlabel="total dose (Gy)", xlim=(0, None), ylim=(0, 104))
ax.set(ylabel="volume with at least this dose (%)")
show(
    "plan_dose",
    caption=f"""{opening} DVH of {whose}, in the cumulative form that
    planning systems draw. Its doses run from {num(doses[0])} to
    {num(doses[-1])} Gy. The dashed line is the course's total.""",
    alt="The share of the tumour's volume that receives each dose or more."
    + ("" if given.dvh else " Beside it, a round tumour with a cold edge."),
    data={
        "total dose (Gy)": doses,
        "volume with at least this dose (%)": at_least,
    },
)

# %% [markdown]
# ## The logarithms of the bins add up
#
# Cells in this model never affect one another, so the tumour is controlled only if each bin is,
# and those events are independent. The TCP is therefore a product over the bins, and its
# logarithm is a sum.
#
# Suppose that the $n_a$ active and $n_q$ quiescent cells are spread evenly through the volume,
# and that a cell's descendants stay in its bin. Bin $i$ is then a small tumour of $v_i n_a$ and
# $v_i n_q$ cells with an even dose. [The formula for ln TCP](final_value.ipynb#eq-logtcp) is
# linear in the numbers of cells, so $v_i$ comes out as a factor:
#
# <a id="eq-bins"></a>
#
# $$
# \begin{aligned}
# -\ln \text{TCP} &= \sum_i v_i\,\rho(D_i), \\
# \rho(D) &= -n_a \ln\big[1 - y_a(D)\big] \\
# &\quad - n_q \ln\big[1 - y_q(D)\big] .
# \end{aligned}
# $$
#
# Here $y_a(D)$ and $y_q(D)$ are the chances that one cell's lineage outlasts the course, when
# every fraction is scaled so that the total is $D$. A colder bin thus gets smaller fractions on
# the same days. A drug acts on every bin alike.
#
# We call $\rho(D)$ the **risk**: it is $-\ln \text{TCP}$ for the whole tumour at an even dose $D$.
# When each $y$ is small, it is the number of lineages expected to survive. For the made-up plan,
# we do one backward solve for each bin.


# %%
def risk(dose):
    with own_example():  # no warnings about doses that we make up
        scaled = tumour.treatment(course.scaled(dose / course.total_dose))
    return -tc.log_tcp(model, course.end, *cells, scaled)


total_risk = 0
for dose, share in zip(made_up.doses, made_up.shares, strict=True):
    if share > 0:
        total_risk += share * risk(dose)

library = tc.plan_tcp(model, prescribed, made_up, *cells)
say(
    f"The sum gives −ln TCP = {num(total_risk, 5)},",
    f"and `tc.plan_tcp` gives {num(-library.log_tcp, 5)}.",
)

# %% [markdown]
# For thousands of bins, the library solves at a few doses and interpolates $\ln \rho$ between them.
# [Warkentin et al. (2004)](../book/references.md#warkentin2004) compute the TCP of a DVH for the
# one-compartment model of [Chapter 7](approximations.ipynb).
#
# ## The TCP of the plan
#
# The library also gives the **equivalent uniform dose**
# ([Niemierko, 1997](../book/references.md#niemierko1997)), which is the even dose with the same TCP
# as the plan. As in Chapter 6, we can average over patients whose $\alpha$ differs.

# %%
result = tc.plan_tcp(model, prescribed, plan, *cells)
patients = tc.plan_tcp(model, prescribed, plan, *cells, alpha_spread)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
kind = "fraction" if given.schedule else "weekday fraction"
calendar = count(len(course), kind)
say(
    f"""**{whose[0].upper()}{whose[1:]}**: a mean dose of {num(plan.mean)} Gy
    in {calendar}{", with your drug" if tumour.drug else ""}, worth an even
    {num(result.uniform_dose)} Gy. The final TCP is **{printed(result.tcp)}**
    ({printed(patients.tcp)} averaged over patients).""",
    tumour.caveat(lambda variant: variant.tcp(course, plan)),
    "**The number of fractions is assumed**, as the plan does not state it."
    if given.dvh and not given.schedule
    else "",
    quote="plan_headline",
    plan_tcp=result.tcp,
    plan_population_tcp=patients.tcp,
    plan_mean_dose=plan.mean,
    plan_uniform_dose=result.uniform_dose,
    plan_fractions=len(course),
)
say(f"That average is for a spread of {alpha_spread:.0%} in α.")

# %% [markdown]
# ## Where the risk lies
#
# Divide one term of [the sum over bins](#eq-bins) by the whole sum, and you have that bin's share
# of the risk. When the TCP is high, this is about the chance that a failure starts in that bin.

# %%
coldest_first = np.argsort(plan.doses)
of_volume = 100 * np.cumsum([0, *plan.shares[coldest_first]])
of_risk = 100 * np.cumsum([0, *result.risk[coldest_first]])

COLDEST = 5  # per cent of the volume
cold_risk = np.interp(COLDEST, of_volume, of_risk)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
setting = f"The course has {calendar}. {tumour}"
margin = 0.03 * (np.ptp(doses) or plan.mean)
limits = doses[0] - margin, doses[-1] + margin
steps = np.append(limits[0], plan.doses[coldest_first].clip(*limits))
cold_dose = steps[np.searchsorted(of_volume, COLDEST)]
finding = "over 99" if cold_risk > 99 else f"{cold_risk:.0f}"
finding += "% of the risk."
if not -np.inf < result.log_tcp < 0:
    finding += """ That is a convention here: the whole risk is infinite or
    too small to compute, so it is put at the coldest dose."""

_, ax = plt.subplots()
along = [*steps, limits[1]]
shaded = {"step": "post", "color": plots.SKY, "lw": 0}
ax.fill_between(along, [*of_volume, 100], label="volume", **shaded)
ax.step(along, [*of_risk, 100], where="post", c=plots.RED, label="risk")
ax.plot([cold_dose] * 2, [COLDEST, cold_risk], "o-", color=plots.INK, lw=1)
marks = {"color": plots.INK, "lw": 1.4}
ax.axvline(result.uniform_dose, ls="--", label="equivalent dose", **marks)
ax.axvline(plan.mean, ls=":", label="mean dose", **marks)
ax.set(xlabel="total dose (Gy)", ylabel="share at or below this dose (%)")
ax.set(xlim=limits, ylim=(0, 104))
ax.figure.legend(loc="outside upper center", ncols=4)
show(
    "plan_risk",
    caption=f"""The volume and the risk of {whose}, added up from the
    coldest dose. The dots show that the coldest {COLDEST}% of the volume
    holds {finding} {setting}""",
    alt="Two curves that rise with dose from 0 to 100%: the share of the "
    "volume, and the share of the risk.",
    data={
        "total dose (Gy)": plan.doses[coldest_first],
        "volume at or below (%)": of_volume[1:],
        "risk at or below (%)": of_risk[1:],
    },
)

# %% [markdown]
# Cell for cell, a colder bin carries at least as much risk as a hotter one. So the line in
# [the figure](#fig-plan_risk) never dips into the shaded area. The wider the gap between them, the
# more the result rests on a small part of the tumour.
#
# > **Note.** The coldest bins are also the least certain. A planning target volume (PTV) includes
# > a margin that may hold few tumour cells, and we have filled it as densely as the centre. Try
# > the tumour's own outline (the GTV or CTV) as well.
#
# ## What a cold spot costs
#
# The simplest uneven plan has two bins. A share $v$ of the volume gets $D_\text{cold}$, and the
# rest gets $D$:
#
# <a id="eq-cold-spot"></a>
#
# $$
# \begin{aligned}
# -\ln \text{TCP} &= (1 - v)\,\rho(D) \\
# &\quad + v\,\rho(D_\text{cold}) .
# \end{aligned}
# $$
#
# The spot's *size* $v$ enters only as a factor. Its *depth*, the share of the dose that it misses,
# enters through $\rho$, which rises about exponentially as the dose falls. For $D$ we take the dose
# that just reaches the target TCP.

# %%
even_dose = tc.dose_for_tcp(model, prescribed, target, *cells)
if not 0 < even_dose < np.inf:  # there is no such dose
    even_dose = course.total_dose
even_risk = risk(even_dose)


def with_cold_spot(size, depth):
    cold_risk = risk((1 - depth) * even_dose)
    return np.exp(-(1 - size) * even_risk - size * cold_risk)


# %% jupyter={"source_hidden": true} tags=["hide-input"]
depths = np.linspace(0, 0.6, 61)
sizes = np.array([0.1, 0.01, 0.001, 0.0001])
curves = np.array([with_cold_spot(sizes, depth) for depth in depths]).T

_, ax = plt.subplots()
data = {"depth (%)": 100 * depths}
for i, (size, curve) in enumerate(zip(sizes, curves, strict=True)):
    style = plots.series_style(i, marker=False)
    ax.plot(100 * depths, curve, label=f"{100 * size:g}%", **style)
    data[f"TCP, {100 * size:g}% of the volume"] = curve
ax.set(xlabel="depth of the cold spot (% of the dose)", ylabel="TCP")
ax.set(xlim=(0, 60), ylim=(-0.02, 1.04))
title = "share of the volume in the spot"
ax.figure.legend(loc="outside upper center", ncols=4, title=title)
show(
    "cold_spot",
    caption=f"""A cold spot in an otherwise even dose of {num(even_dose)} Gy.
    With no spot, the TCP is {printed(np.exp(-even_risk))}. A spot of 10% of the
    volume that is 3% cold gives {printed(with_cold_spot(0.1, 0.03))}. One of
    1% that is 30% cold, with the same mean dose, gives
    {printed(with_cold_spot(0.01, 0.3))}. {setting}""",
    alt="TCP against the depth of a cold spot, with one falling curve for "
    "each of four sizes.",
    data=data,
)

# %% [markdown]
# Does a small, deep spot lose every tumour? We give 77 Gy to each of
# [Chapter 6](schedules.ipynb)'s three tumours, on its own calendar, and make 1% of it 30% cold.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
spotted = tc.DVH([0.7 * 77, 77], [0.01, 0.99])
rows = ["one tumour", "… with the spot", "many patients", "… with the spot"]
columns = {"TCP at 77 Gy": rows}
for name, (case, standard, spread) in three.items():
    columns[name] = [
        printed(case.tcp(standard, each, x))
        for x in (0, spread)
        for each in (tc.DVH([77]), spotted)
    ]
table(columns)

# %% [markdown]
# The spot all but loses the paper's tumour, but barely touches the prostate one, which has few
# cells and dose to spare. Over patients, it matters only to those near the edge of control: the
# sensitive are cured despite it, and the resistant fail without it. That softens the loss for the
# paper's tumour and the head-and-neck one, though it stays large.
#
# ## Three shortcuts beside the exact answer
#
# The first shortcut treats the tumour as if it all received the **mean dose**. That is too hopeful
# wherever $\rho$ curves upwards, as an exponential does. A cold bin then adds more risk than an
# equally hot one takes away.
#
# The second replaces the mean by the **generalised equivalent uniform dose**,
#
# <a id="eq-geud"></a>
#
# $$
# \text{gEUD} = \Big(\sum_i v_i\,D_i^{\,a}\Big)^{1/a} .
# $$
#
# A negative $a$ gives the cold bins more weight; we take $a = -10$. Both shortcuts use the exact
# $\rho$, so any error comes from reducing the histogram to one dose.
#
# The third keeps every bin and simplifies the biology. The **Poisson** formula takes the risk to
# be the expected number of the original cells that survive the radiation. It has no place for
# division, waking, repopulation, a drug or any other cause of death:
#
# <a id="eq-poisson-bins"></a>
#
# $$
# \begin{aligned}
# \rho(D) &\approx n_a\,e^{-\alpha_a D - \beta_a G D^2} \\
# &\quad + n_q\,e^{-\alpha_q D - \beta_q G D^2} .
# \end{aligned}
# $$
#
# For $N$ equal fractions that do not interact, $G = 1/N$. For any course we can read $G$ from
# [the biologically effective dose](comparison.ipynb#eq-bed), which is $D + G D^2 / (\alpha/\beta)$.
#
# A TCP near 0 or 1 hides an error. So we also scale the plan, and find the mean dose at which each
# method gives a TCP of 0.5.


# %%
def tcp_by(method, tumour, course, plan):
    if method == "exact":
        return tumour.tcp(course, plan)
    if method == "mean dose":
        return tumour.tcp(course, tc.DVH([plan.mean]))
    if method == "gEUD":
        return tumour.tcp(course, tc.DVH([plan.eud(-10)]))
    total, D = course.total_dose, plan.doses  # what is left is Poisson
    G = (course.bed(1, tumour.half_time) - total) / total**2
    (n_a, n_q), lq = tumour.cells, tumour.sensitivity
    active = n_a * np.exp(-lq.alpha_a * D - lq.beta_a * G * D**2)
    quiescent = n_q * np.exp(-lq.alpha_q * D - lq.beta_q * G * D**2)
    return np.exp(-plan.shares @ (active + quiescent))


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def mean_for_half(method, tumour, course, plan):
    def excess(factor):
        return tcp_by(method, tumour, course, plan.scaled(factor)) - 0.5

    for most in 2, 1e4 / plan.doses.max():  # give up at 10,000 Gy
        if excess(0) < 0 < excess(most):
            return plan.mean * brentq(excess, 0, most, rtol=1e-6)
    return np.nan


METHODS = ["exact", "mean dose", "gEUD", "Poisson"]
halves = [mean_for_half(x, tumour, course, plan) for x in METHODS]
tcps = [printed(tcp_by(x, tumour, course, plan)) for x in METHODS]
needs = [f"{num(dose)} Gy" if dose > 0 else "none found" for dose in halves]
table({"method": METHODS, "TCP": tcps, "mean dose for a TCP of 0.5": needs})

rises = [dose for dose in halves if dose > 0] or [plan.mean]
means = np.linspace(0.85 * min(rises), 1.2 * max(rises), 50)
nearest = np.clip(plan.mean, means[0], means[-1])
means = np.union1d(means, np.linspace(nearest, plan.mean, 12))

_, ax = plt.subplots()
data = {"mean dose (Gy)": means}
plans = [plan.scaled(mean / plan.mean) for mean in means]
for i, method in enumerate(METHODS):
    curve = [tcp_by(method, tumour, course, each) for each in plans]
    ax.plot(
        means, curve, label=method, **plots.series_style(i, marker=False)
    )
    data[f"TCP, {method}"] = curve
ax.plot(plan.mean, result.tcp, "o", color=plots.INK)
ax.set(xlabel="mean dose (Gy)", ylabel="TCP", ylim=(-0.02, 1.04))
plots.legend_above(ax)
show(
    "plan_shortcuts",
    caption=f"""The TCP by four methods as {whose} is scaled. The dot is the
    plan as it stands. A curve to the left of the solid one promises control
    at too low a dose. {setting}""",
    alt="TCP against mean dose: the exact curve and three approximations.",
    data=data,
)

# %% [markdown]
# Here is each shortcut's error in that dose, for the made-up plan and the three tumours. A negative
# error promises too much.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
columns = {"shortcut": METHODS[1:]}
for name, (case, standard, _) in three.items():
    its_plan = made_up.scaled(standard.total_dose / course.total_dose)
    exact, *others = (
        mean_for_half(method, case, standard, its_plan)
        for method in METHODS
    )
    columns[name] = [f"{num(dose - exact, 2)} Gy" for dose in others]
table(columns)

# %% [markdown]
# The mean dose promises too much for all three. With far fewer cells, the prostate tumour has a
# flatter $\rho$, so both one-dose shortcuts come close. Poisson's error has either sign. It misses
# the waking that helps in the first two tumours, and the repopulation that harms in the third.
#
# ## What to take away
#
# - If cells stay in their bin, $-\ln \text{TCP}$ is the volume-weighted sum of the bins' risks.
# - A cold spot's risk is proportional to its size, and about exponential in its depth. A small,
#   deep one is costly for the paper's tumour and the head-and-neck one, but not for the prostate.
# - The equivalent uniform dose depends on the tumour as well as on the plan, so no one exponent
#   suits all three tumours.
# - A histogram forgets where each voxel is. It cannot describe a tumour that moves, that shrinks,
#   or whose resistant cells are gathered in one place.
#
# ## Exercises
#
# **Exercise 1.** Show that [the gEUD](#eq-geud) is the exact equivalent uniform dose if
# $\rho(D) \propto D^a$. Estimate the $a$ that suits this tumour from the slope of $\ln \rho$
# against $\ln D$, and try it on the made-up plan.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
low, high = 0.99 * library.uniform_dose, 1.01 * library.uniform_dose
if 0 < risk(high) <= risk(low) < np.inf:
    a = np.log(risk(high) / risk(low)) / np.log(high / low)
    say(
        r"""With $\rho = c\,D^a$, set $\rho(D) = \sum_i v_i\,\rho(D_i)$ and
        cancel $c$: the solution $D$ is the gEUD.""",
        f"""For the made-up plan the slope is $a$ = {num(a)}, which gives
        {num(made_up.eud(a))} Gy. The exact value is
        {num(library.uniform_dose)} Gy, and $a$ = −10 gives
        {num(made_up.eud(-10))} Gy.""",
    )
else:
    say("The risk is 0 or infinite here, so its logarithm has no slope.")

# %% [markdown]
# **Exercise 2.** You may raise the mean dose of the made-up plan by 1%. Compare spreading the
# extra dose over every voxel with giving it all to the coldest tenth of them. Use the voxels
# themselves, with no binning.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
before = field[inside]
is_cold = before <= np.quantile(before, 0.1)
extra = 0.01 * before.mean()
choices = {
    "no extra dose": before,
    "to every voxel": before + extra,
    "to the coldest tenth": before + is_cold * extra / is_cold.mean(),
}
columns = {"": ["TCP", "equivalent uniform dose (Gy)"]}
for choice, voxel_doses in choices.items():
    boosted = tc.plan_tcp(model, prescribed, tc.DVH(voxel_doses), *cells)
    columns[choice] = [printed(boosted.tcp), num(boosted.uniform_dose)]
table(columns)
