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
# # Real schedules
#
# The paper computes the TCP for constant death rates. Radiotherapy comes instead in *fractions*:
# short exposures, usually one each weekday, between which the tumour regrows. The final-value
# method needs only one new rule to handle them, and it is then exact for any calendar and any
# number of cells.
#
# We begin with the result for one course, and then derive the rule. With it we find what a pause
# costs and what a drug saves. Every cell gets the same dose here;
# [Chapter 9](uneven_dose.ipynb) takes a real plan.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% tags=["parameters"]
schedule = None  # your own course, such as "30x2" (file or shorthand)
compare = None  # courses to set beside it (list of courses)
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
f_values = [0.0, 0.5, 0.7, 0.9, 1.0]  # to compare (probabilities)
course_n_a = 500_000_000  # active at the start of the course (cells)
course_n_q = 500_000_000  # quiescent at the start of the course (cells)
course_death_a = 0.0  # active death rate, other causes (1/day)
course_death_q = 0.0  # quiescent death rate, other causes (1/day)
alpha_a = 0.487  # linear radiosensitivity, active cells (1/Gy)
beta_a = 0.055  # quadratic radiosensitivity, active cells (1/Gy²)
alpha_q = 0.155  # linear radiosensitivity, quiescent cells (1/Gy)
beta_q = 0.055  # quadratic radiosensitivity, quiescent cells (1/Gy²)
alpha_spread = 0.2  # spread of α between patients (share of the mean)
alpha_beta = 10.0  # α/β at which to quote BED and EQD2 (Gy)
repair_half_time = None  # None keeps fractions from interacting (days)
repopulation_day = None  # when repopulation starts; None is never (days)
repopulation_mu = None  # division rate from then on (1/day)
repopulation_gamma = None  # waking rate from then on (1/day)
repopulation_f = None  # f from then on (probability)
drug = None  # given with every course (days, half-life, rates)
target = 0.95  # the TCP that counts as control (probability)
runs = 100_000  # simulated tumours (runs)
seed = 2014  # seed of the simulations (whole number)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import tcp_core as tc
from tcp_book import plots, scales
from tcp_book.chapter import (
    FigureData,
    bound,
    count,
    gray,
    num,
    plain,
    printed,
    read_parameters,
    say,
    show,
    table,
)  # fmt: skip
from tcp_book.course import new_rates, own_example, three_tumours

given = read_parameters(
    schedule=schedule, compare=compare, mu=mu, gamma=gamma, f=f,
    f_values=f_values, course_n_a=course_n_a, course_n_q=course_n_q,
    course_death_a=course_death_a, course_death_q=course_death_q,
    alpha_a=alpha_a, beta_a=beta_a, alpha_q=alpha_q, beta_q=beta_q,
    alpha_spread=alpha_spread, alpha_beta=alpha_beta,
    repair_half_time=repair_half_time, repopulation_day=repopulation_day,
    repopulation_mu=repopulation_mu, repopulation_gamma=repopulation_gamma,
    repopulation_f=repopulation_f, drug=drug, target=target, runs=runs,
    seed=seed,
)  # fmt: skip
alpha_spread, target, runs = given.alpha_spread, given.target, given.runs
three = three_tumours()

# %% [markdown]
# ## What the course achieves
#
# A *course* lists the day, dose and duration of each fraction. The tumour's *model* holds the rates
# of Chapter 1, whose death rates now stand only for causes other than radiation.
#
# We call the TCP at the end of the last fraction the **final TCP**. If cells also die of a drug or
# of other causes, the last few may die later, and the *eventual* TCP is higher. $D_{50}$ is the
# total dose that makes the final TCP 0.5, when we keep the calendar and scale every fraction alike.

# %%
tumour, course = given.tumour, given.course
model, cells = tumour.model, tumour.cells
treatment = tumour.treatment(course)  # with any repopulation and drug

final = tc.tcp(model, course.end, *cells, treatment)
d50 = tc.dose_for_tcp(model, treatment, 0.5, *cells)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
eventual = tumour.eventual_tcp(course)
target_dose = tumour.dose_for(target, course)
average = tumour.tcp(course, spread=alpha_spread)
besides = f"{printed(average)} averaged over patients"
if printed(eventual) != printed(final):
    besides = (
        f"{printed(eventual)} eventually; {besides} as the course ends"
    )
say(
    f"""**{plain(given.course_name)}**: {count(len(course), "fraction")},
    {num(course.total_dose, 4)} Gy in all; a TCP of {target:g} takes
    {gray(target_dose)}. For an even dose, the final TCP is
    **{printed(final)}** ({besides}).""",
    tumour.caveat(lambda variant: variant.tcp(course)),
    quote="course_headline",
    course_final_tcp=final,
    course_eventual_tcp=eventual,
    course_population_tcp=average,
    course_d50=d50,
    course_target_dose=target_dose,
)
say(
    f"""The course ends on day {num(course.end)}, and $D_{{50}}$ is {gray(d50)}.
    At α/β = {num(given.alpha_beta)} Gy it has a BED of
    {course.bed(given.alpha_beta, tumour.half_time):.1f} Gy and an EQD2 of
    {course.eqd2(given.alpha_beta, tumour.half_time):.1f} Gy, two measures
    that [Chapter 10](comparison.ipynb) explains.""",
    ""
    if 0 < d50 < np.inf
    else "**Dose does not decide control here, so changes in $D_{50}$ mean nothing.**",
)
if given.compare:
    columns = {"compared course": list(given.compare)}
    for heading, x in ("final TCP", 0), ("over patients", alpha_spread):
        tcps = [tumour.tcp(c, spread=x) for c in given.compare.values()]
        columns[heading] = [printed(tcp) for tcp in tcps]
    table(columns, quote="course_table")

# %% [markdown]
# While many cells remain, the TCP is too close to zero to see, so we follow something else. Each
# cell present at the start founds a *lineage*, made of itself and all its descendants. The expected
# number of lineages still alive is $n_a y_a + n_q y_q$, in the notation of Chapter 3. For a large
# tumour, [the formula for ln TCP](final_value.ipynb#eq-logtcp) makes the TCP very nearly
# $e^{-\text{lineages}}$, so control comes within reach when about one is left.


# %%
def lineages(course, times):
    treatment = tumour.treatment(course)
    y_a = -np.expm1(tc.log_tcp(model, times, 1, 0, treatment))
    y_q = -np.expm1(tc.log_tcp(model, times, 0, 1, treatment))
    return cells[0] * y_a + cells[1] * y_q


# %% jupyter={"source_hidden": true} tags=["hide-input"]
published = tc.published_schedules()
examples = {
    name: published[name] for name in ("CHART", "HYPO-RT-PC 42.7 Gy")
}
courses = {given.course_name: course} | (given.compare or examples)
_, ax = plt.subplots(figsize=(6.8, 4.2))
data = FigureData("course", "time (days)", "lineages alive")
for i, (name, each) in enumerate(courses.items()):
    before, after = (each.days - 1e-6).clip(0), each.days + each.durations
    between = np.linspace(0, each.end, 20)
    times = np.unique([*before, *each.days, *after, *between])
    alive = np.append(sum(cells), lineages(each, times).clip(1e-100))
    times = np.append(0, times)
    style = plots.series_style(i) | {"lw": 1.6, "markevery": [-1]}
    ax.plot(times, alive, label=plots.literal(name), **style)
    data.add(name, times, alive)

bottom = np.clip(min(data["lineages alive"]), 1e-7, 1 - target) / 30
ax.axhspan(bottom, 1 - target, color=plots.GREEN, alpha=0.18, lw=0)
ax.text(0.02, 0.025, f"TCP of {target:g} or more", transform=ax.transAxes)
ax.set(yscale="log", ylim=(bottom, 10 * sum(cells)))
ax.set(xlabel="time (days)", ylabel="lineages still alive")
ax.minorticks_off()
plots.legend_above(ax)
show(
    "courses",
    caption=f"""The expected number of lineages alive, under an even dose. A
    marker ends each course. {tumour}""",
    alt="Surviving lineages against time for a few courses, falling with each fraction.",
    data=data,
)

# %% [markdown]
# The curves never rise, because division makes no new lineages. Regrowth shows later instead: a
# lineage with more cells is harder for the next fractions to end.
#
# ## A fraction is a jump in the backward solve
#
# In the linear-quadratic (LQ) model, which is the paper's Eq. 1, a cell survives a dose of $d$ gray
# (Gy) with probability
#
# <a id="eq-lq"></a>
#
# $$
# S = e^{-\alpha d - \beta d^2} .
# $$
#
# The $\alpha$ term stands for damage that is lethal by itself, and the $\beta$ term for two lesser
# injuries that are lethal together. Each compartment has its own $\alpha$ and $\beta$. The paper's
# values are $\alpha_a = 0.487$ and $\alpha_q = 0.155$ per Gy, and $\beta = 0.055$ per Gy² for
# both. They make quiescent cells the more resistant, and they are illustrative:
# [Leith et al. (1993)](../book/references.md#leith1993) measured the two values of $\alpha$ in two
# prostate cancer cell lines, rather than in active and quiescent cells.
#
# In [the survival equations](final_value.ipynb#eq-survival), $y_a$ and $y_q$ are the chances that
# the lineage of one active or one quiescent cell is alive at the final time. We follow them
# backwards from 1. Now take a cell just *before* a fraction. For its lineage to last, the cell must
# survive the fraction, and then do what a cell just *after* the fraction has to do. So as we pass
# backwards through a fraction,
#
# <a id="eq-jump"></a>
#
# $$
# y_a \to S_a\,y_a, \qquad y_q \to S_q\,y_q .
# $$
#
# That is the whole method: start at the last fraction, jump, solve back to the one before, and so
# on to day 0. For one kind of cell, [Hanin (2001)](../book/references.md#hanin2001) alternates
# instant killing with birth and death, and finds the whole distribution of the survivors.
#
# We try it on the paper's tumour, with $10^9$ cells and 35 weekday fractions of 2 Gy. The $y$ end
# up tiny, so the solver's absolute tolerance must be tinier still.


# %%
def slope(tau, y, model):
    y_a, y_q = y
    m = model.f * y_a + (1 - model.f) * y_q
    return [
        model.mu * m * (2 - m) - (model.mu + model.death_a) * y_a,
        model.gamma * y_a - (model.gamma + model.death_q) * y_q,
    ]


def course_tcp(model, alpha, beta, days, doses, n):
    gaps = np.diff(days, prepend=0)  # the wait before each fraction
    y = np.ones(2)
    for dose, gap in zip(doses[::-1], gaps[::-1], strict=True):
        y = y * np.exp(-alpha * dose - beta * dose**2)  # the jump
        path = solve_ivp(
            slope, (0, gap), y, args=(model,), rtol=1e-10, atol=1e-30
        )
        y = path.y[:, -1]
    return np.exp(np.sum(n * np.log1p(-y)))


example = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=0, death_q=0)
alpha = np.array([0.487, 0.155])  # active, quiescent
beta = np.array([0.055, 0.055])
n = np.array([5e8, 5e8])
usual = tc.Schedule.regular(fractions=35, dose=2)

ours = course_tcp(example, alpha, beta, usual.days, usual.doses, n)
lq = tc.Sensitivity(alpha[0], beta[0], alpha[1], beta[1])
library = tc.tcp(example, usual.end, *n, tc.Radiation(usual, lq))
say(
    f"""The example's final TCP is {num(ours, 4)}, which is within
    {bound(abs(ours - library))} of the value from `tc.tcp`."""
)

# %% [markdown]
# ### Fractions that take time, and repair
#
# A dose that takes time to deliver acts as a death rate, which is added to $\Gamma_a$ and
# $\Gamma_q$. Let $R(t)$ be the dose rate and $d(t)$ the dose so far. Differentiating the exponent
# of [the LQ formula](#eq-lq) gives this rate, called the **hazard**:
#
# <a id="eq-hazard"></a>
#
# $$
# h(t) = \big[\alpha + 2\beta\,d(t)\big]\,R(t) .
# $$
#
# This has the form of the paper's Eq. 4, but **we depart from the paper** in what $d(t)$ means.
# There it is all the dose since treatment began, so that today's injuries can combine with those of
# weeks ago. Cells repair such injuries within hours. So we restart $d(t)$ at each fraction, as if
# repair were complete between fractions and absent during them. That is too crude for a long
# exposure, or for fractions only hours apart. Then we use a *repair half-time*: $d(t)$ is all the
# earlier dose, fading with that half-time. An infinite half-time gives Eq. 4.

# %%
no_repair = replace(tumour, half_time=np.inf).dose_for(0.5, course)
say(f"Under Eq. 4, $D_{{50}}$ would be {gray(no_repair)}, not {gray(d50)}.")

# %% [markdown]
# ### A check by simulation
#
# In the simulation of Chapter 4, the survivors of an instant fraction are a binomial draw from each
# compartment. A tumour of clinical size has too many events to simulate. So we take at most 20
# cells of each kind, and scale the doses until radiation alone would give them a TCP of 0.9.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
few = tuple(min(number, 20) for number in cells)
deathless = replace(model, death_a=0, death_q=0)
small = replace(tumour, model=deathless, cells=few, drug=None)
dose = small.dose_for(0.9, course)
dose = dose if dose < np.inf else course.total_dose  # if no dose will do
with own_example():
    gentle = tumour.treatment(course.scaled(dose / course.total_dose))

trial = scales.affordable(model, *few, runs, course.end + 1, gentle)
few, stop = (trial.n_a, trial.n_q), trial.times[-1]
days = np.union1d(trial.times, course.days[course.days < stop])
exact = tc.tcp(model, days, *few, gentle)
simulated = tc.simulate(
    model, *few, runs, stop, gentle, rng=given.seed, progress=False
)

ax = plots.tcp_axes(days, exact.max())
style = {"where": "post", "color": plots.RED, "label": "final-value method"}
ax.step([0, *days], [0, *exact], **style)
dots = trial.times[2::4]
style = {"color": plots.INK, "ms": 4, "label": "simulation"}
ax.plot(dots, simulated.tcp(dots), "o", **style)
ax.set_xlim(left=-0.03 * stop)
plots.legend_above(ax)
gap, band = abs(simulated.tcp(days) - exact).max(), simulated.half_width()
show(
    "course_check",
    caption=f"""The course, scaled to {num(dose)} Gy, for {few[0]:,} +
    {few[1]:,} cells. The largest difference from {count(runs, "run")} is
    {num(gap, 2)}. Chance alone takes it past [the band](gillespie.ipynb#eq-dkw)
    of ± {num(band, 2)} for at most one seed in 20.""",
    alt="The exact TCP through a course, with simulated points over it.",
    data={
        "time (days)": days,
        "final-value TCP": exact,
        "simulated TCP": simulated.tcp(days),
    },
)

# %% [markdown]
# ## Dose–response, for one tumour and for many patients
#
# Against the total dose $D$, the final TCP traces an S-shaped curve. Two numbers describe it: its
# position $D_{50}$, and its normalised slope there,
#
# <a id="eq-gamma50"></a>
#
# $$
# \gamma_{50} = D\,\frac{d\,\text{TCP}}{dD}\ \text{ at } D = D_{50} .
# $$
#
# This is the number of percentage points of TCP gained for 1% more dose, and is unrelated to the
# waking rate $\gamma$.
#
# A clinical study sees many patients, whose tumours differ in radiosensitivity. To imitate that, we
# multiply both values of $\alpha$ by a log-normal factor with mean 1, and average the TCP.

# %%
centre = d50 if 0 < d50 < 1e4 else course.total_dose
around = np.exp(np.sinh(np.linspace(-4, 4, 33)) / 20)  # dense near 1
doses = np.union1d(centre * around, course.total_dose)
spreads = {"one tumour": 0, "many patients": alpha_spread}
curves = {
    case: tc.dose_response(model, treatment, doses, *cells, alpha_spread=x)
    for case, x in spreads.items()
}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
DOTTED = {
    "color": plots.GREY,
    "lw": 1,
    "ls": ":",
    "label": "prescribed dose",
}
_, ax = plt.subplots()
data, in_view = {"total dose (Gy)": doses.round(4)}, [course.total_dose]
for (case, curve), dash in zip(curves.items(), ("-", "--"), strict=True):
    ax.plot(doses, curve.tcp, dash, label=case)
    data[f"TCP, {case}"] = curve.tcp.round(6)
    in_view += list(doses[(curve.tcp > 1e-3) & (curve.tcp < 0.999)])
ax.axvline(course.total_dose, **DOTTED)
ax.set(xlabel="total dose (Gy)", ylabel="final TCP", ylim=(-0.02, 1.04))
ax.set_xlim(0.9 * min(in_view), 1.03 * max(in_view))
plots.legend_above(ax)
one, many = curves.values()
show(
    "dose_response",
    caption=rf"""Dose–response on the course's calendar. For one tumour,
    $\gamma_{{50}}$ is {num(one.gamma50)}. For patients whose $\alpha$ has a
    standard deviation of {alpha_spread:.0%} of its mean, it is
    {num(many.gamma50)}, and $D_{{50}}$ is {gray(many.d50)}. {tumour}""",
    alt="Final TCP against total dose, for one tumour and for the average of many patients.",
    data=data,
)

# %% [markdown]
# One tumour can mislead, so we check each conclusion on three fixed ones: the paper's, and the
# prostate and head-and-neck tumours that [Chapter 8](trials.ipynb) fits to trials. Each has its own
# standard course. In all three the average is the shallower curve, because each patient's TCP rises
# at a different dose.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
slopes = [rf"$\gamma_{{50}}$, {case}" for case in spreads]
columns = {"": ["cells", r"spread of $\alpha$", *slopes]}
for name, (case, standard, spread) in three.items():
    columns[name] = [num(sum(case.cells), 2), f"{spread:.0%}"]
    arguments = case.model, case.treatment(standard), 0, *case.cells
    for x in 0, spread:
        curve = tc.dose_response(*arguments, alpha_spread=x)
        columns[name].append(num(curve.gamma50, 2))
table(columns)

# %% [markdown]
# ## What a pause costs
#
# A machine breaks down, or a patient falls ill. We pause the course half way through, keep every
# fraction, and find $D_{50}$ again. During a pause the survivors may divide, which makes more cells
# to kill. They may also wake, which changes how easily they are killed. To separate the two, we
# also try giving both kinds of cell the quiescent cells' sensitivity.
#
# The rates may change too: in **repopulation**, the survivors begin to regrow faster part of the
# way through a course. [Withers et al. (1988)](../book/references.md#withers1988) found that in the
# head and neck it starts after about four weeks, and that each further day then costs about 0.6 Gy.
# The solve switches rates on the given day. A tumour with no repopulation of its own gets an
# illustrative one here, which speeds up both division and waking.


# %%
def d50_with_pause(tumour, course, days):
    paused = course.with_break(after=len(course) // 2, days=days)
    return tumour.dose_for(0.5, paused)


def without_and_with(tumour, course):
    onset = min(21, course.days[len(course) // 2 - 1])  # by the pause
    return {
        "without repopulation": replace(tumour, repopulation=None),
        "with repopulation": tumour.repopulating(onset),
    }


# %% jupyter={"source_hidden": true} tags=["hide-input"]
pauses, lq = [0, 1, 2, 3, 5, 7, 10, 14], tumour.sensitivity
alike = replace(lq, alpha_a=lq.alpha_q, beta_a=lq.beta_q)
neck = three["head and neck"]
panels = {
    "sensitivities as given": (tumour, course),
    "both kinds alike": (replace(tumour, sensitivity=alike), course),
    "head and neck": (neck.tumour, neck.course),
}
if len(course) == 1:
    say("A course of one fraction has no place for a pause.")
else:
    _, axes = plt.subplots(1, 3, figsize=(7.2, 3.8), sharey=True)
    levels, changes = {"pause (days)": pauses}, {}
    for ax, title in zip(axes, panels, strict=True):
        case, calendar = panels[title]
        variants = without_and_with(case, calendar)
        for i, (growth, variant) in enumerate(variants.items()):
            needs = [d50_with_pause(variant, calendar, x) for x in pauses]
            style = plots.series_style(i) | {"ms": 4, "label": growth}
            ax.plot(pauses, needs, **style)
            heading = f"{growth}, {title} (Gy)"
            levels[f"D50 {heading}"] = needs
            changes[heading] = [round(x - needs[0], 4) for x in needs]
        ax.set(xlabel="pause (days)", xticks=[0, 7, 14])
        ax.set_title(title, size=11.5)
    axes[0].set(ylabel="$D_{50}$ (Gy)")
    plots.legend_above(axes[0])
    steady, faster = without_and_with(tumour, course).values()
    whose = "own" if tumour.repopulation else "illustrative"
    show(
        "interruption",
        caption=f"""The dose needed with a pause half way. Left and middle:
        this chapter's tumour, whose {whose} repopulation runs
        {new_rates(faster.repopulation)}. On the left, with no pause, that
        takes the final TCP from {printed(steady.tcp(course))} to
        {printed(faster.tcp(course))}. Right: the head-and-neck tumour and
        its own repopulation.""",
        alt="Three plots of dose against the length of a pause, without and with repopulation.",
        data=levels | changes,
    )

rows = ["$D_{50}$ without repopulation", "… change from a week's pause"]
columns = {"": [*rows, "$D_{50}$ with repopulation", rows[1]]}
for name, (case, standard, _) in three.items():
    columns[name] = []
    for variant in without_and_with(case, standard).values():
        unbroken = d50_with_pause(variant, standard, 0)
        change = round(d50_with_pause(variant, standard, 7) - unbroken, 2)
        columns[name] += [gray(unbroken), f"{num(change, 2)} Gy"]
table(columns)

# %% [markdown]
# For the paper's tumour, the illustrative repopulation *helps*, so it is not the hazard that
# Withers found. Without it, even a pause helps. Both gains come from resistant cells waking into a
# sensitive state, and both become losses when the two kinds are alike. They are no argument for
# interrupting a treatment.
#
# The prostate tumour has so few cells that its fractions at $D_{50}$ are small. The two kinds
# survive those more equally, so waking gains less. In the head-and-neck tumour the two kinds are
# nearly alike. Its repopulation does harm, and a pause then costs a little more each day than
# Withers found.
#
# ## What a drug saves
#
# The paper closes by suggesting chemotherapy, which mostly strikes dividing cells, as a use for its
# two compartments. Each dose of a `tc.Drug` adds a death rate that jumps to a peak and then decays.
# We give one weekly during the course, ten times at most, with a time constant of one day. How much
# radiation can it replace? For contrast we also try an imaginary drug that kills only quiescent
# cells.


# %%
def saving(tumour, course, death_a=0, death_q=0):
    weekly = np.arange(course.days[0], course.end + 1e-9, 7)[:10]
    added = tc.Drug(weekly, np.log(2), death_a, death_q)
    both = [*tumour.treatment(course), added]
    needed = tc.dose_for_tcp(tumour.model, both, 0.5, *tumour.cells)
    return round(tumour.dose_for(0.5, course) - needed, 4)


# %% jupyter={"source_hidden": true} tags=["hide-input"]
if tumour.drug:
    without = replace(tumour, drug=None).dose_for(0.5, course)
    say(
        f"""Your own drug takes $D_{{50}}$ from {gray(without)} to
        {gray(d50)}. The two in the figure are given on top of it."""
    )
peaks = [0, 0.25, 0.5, 1, 2]
saved = {
    "active": [saving(tumour, course, death_a=peak) for peak in peaks],
    "quiescent": [saving(tumour, course, death_q=peak) for peak in peaks],
}
_, ax = plt.subplots(figsize=(6.2, 3.4))
for i, (kind, falls) in enumerate(saved.items()):
    ax.plot(
        peaks, falls, label=f"kills {kind} cells", **plots.series_style(i)
    )
ax.set(xlabel="peak death rate from one dose of the drug (1/day)")
ax.set(ylabel="fall in $D_{50}$ (Gy)")
plots.legend_above(ax)
show(
    "drug",
    caption=f"""The dose that a weekly drug saves, counting only what it
    kills before the course ends. {tumour}""",
    alt="Radiation dose saved against the strength of a drug, for a drug for each kind of cell.",
    data={"peak (1/day)": peaks}
    | {f"saved, kills {kind} cells (Gy)": x for kind, x in saved.items()},
)

columns = {"saved at a peak of 1/day": [f"kills {x} cells" for x in saved]}
for name, (case, standard, _) in three.items():
    falls = saving(case, standard, 1, 0), saving(case, standard, 0, 1)
    columns[name] = [f"{num(fall, 2)} Gy" for fall in falls]
table(columns)

# %% [markdown]
# In the paper's tumour and the prostate one, radiation already kills active cells easily, so the
# drug for quiescent cells saves far more. In the head-and-neck tumour the order is reversed, since
# repopulation keeps most of its cells active.
#
# ## What to take away
#
# - Going backwards through an instant fraction multiplies each $y$ by a surviving fraction. With
#   that rule, the TCP of any course is exact for any number of cells.
# - In all three tumours, differences between patients flatten the dose–response.
# - Time lets survivors both regrow and wake. A pause and repopulation both raise the dose that the
#   head-and-neck tumour needs. They can lower it for the paper's, whose quiescent cells are far
#   more resistant.
# - A drug for dividing cells saves little dose for the paper's tumour, and much for the
#   head-and-neck one.
#
# ## Exercises
#
# **Exercise 1.** The paper suggests reading a cut-off dose from its phase diagram. Counting only
# the $\alpha$ term, find the constant dose rate that puts this chapter's tumour on the phase
# boundary. Compare it with the rate that reaches the target TCP in six weeks.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
# The cut-off concerns the long run: the last rates, with any drug worn off.
later = tumour.repopulation.changes() if tumour.repopulation else {}
cutoff = tc.cutoff_dose_rate(replace(model, **later), tumour.sensitivity)

six_weeks = tc.Schedule(days=[0], doses=[42], durations=[42])
linear = replace(tumour.sensitivity, beta_a=0, beta_q=0)
total = replace(tumour, sensitivity=linear).dose_for(target, six_weeks)
aims = ["the phase boundary", f"a TCP of {target:g} in six weeks"]
rates = [
    num(x) if x < np.inf else "out of reach" for x in (cutoff, total / 42)
]
table({"aim": aims, "dose rate (Gy/day)": rates})
say("The cut-off only stops the mean from growing. It sets no deadline.")

# %% [markdown]
# **Exercise 2.** Plot this tumour's $D_{50}$ against $f$, first from the given mix of cells, and
# then from the stable mix of [Chapter 5](f_sensitivity.ipynb).

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
fs = np.union1d(np.arange(11) / 10, [0.95, 0.99, model.f, *given.f_values])
as_given, stable, shares = [], [], []
for x in fs:
    case = replace(model, f=x)
    try:
        share = tc.stable_mix(case)
    except ValueError:  # no cell changes type, so the given mix is stable
        share = cells[0] / sum(cells)
    settled = share * sum(cells), (1 - share) * sum(cells)
    as_given.append(tc.dose_for_tcp(case, treatment, 0.5, *cells))
    stable.append(tc.dose_for_tcp(case, treatment, 0.5, *settled))
    shares.append(share)

_, ax = plt.subplots(figsize=(6.2, 3.2))
ax.plot(fs, as_given, "o-", ms=4, label="given mix")
ax.plot(fs, stable, "s--", ms=4, label="stable mix")
ax.axhline(course.total_dose, **DOTTED)
ax.set(xlabel="chance $f$ that a newborn is active", ylabel="$D_{50}$ (Gy)")
plots.legend_above(ax)
show(
    "d50_by_f",
    caption=f"""The given mix is {cells[0] / sum(cells):.0%} active. The stable
    mix is {shares[0]:.0%} active at $f$ = 0 and {shares[-1]:.0%} at $f$ = 1.
    A point is left out if no dose is enough.""",
    alt="The dose for a TCP of 0.5 against f, for two starting mixes.",
    data={
        "f": fs,
        "D50, given mix (Gy)": as_given,
        "D50, stable mix (Gy)": stable,
        "stable share active": shares,
    },
)
spans = [round(max(needs) - min(needs), 4) for needs in (as_given, stable)]
say(
    f"""$D_{{50}}$ spans {num(spans[0], 2)} Gy from the given mix, where $f$ acts
    only during the course, and {num(spans[1], 2)} Gy from the stable mix.""",
    course_d50_span_given_mix=spans[0],
    course_d50_span_stable_mix=spans[1],
)
