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
# # Real schedules
#
# The paper computes the TCP for constant death rates. Radiotherapy comes instead in *fractions*:
# short exposures, usually one each weekday, between which the tumour regrows. The final-value
# method needs only one new rule to handle them, and it is then exact for any calendar and any
# number of cells.
#
# We begin with the result for one course, the *reference course*. Then we derive the rule and code
# it. With it we draw a dose–response curve, and find what a pause costs and what a drug saves.
# Every cell gets the same dose here. [Chapter 9](uneven_dose.ipynb) takes a real plan, and
# [Chapter 10](comparison.ipynb) compares courses at the same cost to normal tissue.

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
    begin,
    bound,
    count,
    gray,
    num,
    plain,
    printed,
    say,
    show,
    table,
)
from tcp_book.course import (
    Drug,
    Tumour,
    new_rates,
    own_example,
    reference_course,
    span,
)

begin(globals())

# %% [markdown]
# ## What the course achieves
#
# A `Tumour` gathers the parameters above. Its *model* holds the rates of Chapter 1, whose death
# rates now stand only for causes other than radiation. Its *sensitivity* says how each kind of cell
# responds to a dose. A *course* lists the day, dose and duration of each fraction.
#
# We call the TCP at the end of the last fraction the **final TCP**. If cells also die of a drug or
# of other causes, the last few may die later, and the *eventual* TCP is higher. The total dose that
# would make the final TCP 0.5, if we kept the calendar and scaled every fraction alike, is called
# $D_{50}$.

# %%
tumour = Tumour.of(globals())
model, cells = tumour.model, tumour.cells
base_name, base = reference_course(schedule)
treatment = tumour.treatment(base)  # with any repopulation and drug

final = tc.tcp(model, base.end, *cells, treatment)
d50 = tc.dose_for_tcp(model, treatment, 0.5, *cells)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
others = {name: tc.Schedule(**x) for name, x in (compare or {}).items()}
eventual = tumour.eventual_tcp(base)
target_dose = tumour.dose_for(target, base)
average = tumour.tcp(base, spread=alpha_spread)
sentences = [
    f"""**{base_name}**: {count(len(base), "fraction")},
    {num(base.total_dose, 4)} Gy in all, ending on day {num(base.end)}. For an
    even dose, with none of a plan's hot or cold spots, the final TCP is
    **{printed(final)}**.""",
    tumour.caveat(lambda variant: variant.tcp(base)),
    f"""On the same calendar, a TCP of 0.5 takes {gray(d50)}, and one of
    {target:g} takes {gray(target_dose)}. Averaged over patients, with a spread
    of {alpha_spread:.0%} in α, the final TCP is {printed(average)}.""",
]
if printed(eventual) != printed(final):
    sentences.append(
        f"For the one tumour, the eventual TCP is {printed(eventual)}."
    )
for name, course in others.items():
    moved = [
        x.tcp(course) for pair in tumour.variants().values() for x in pair
    ]
    sentences.append(
        f"""For {plain(name)}, the final TCP is {printed(tumour.tcp(course))}
        (it {span(moved)}), or
        {printed(tumour.tcp(course, spread=alpha_spread))} over patients."""
    )
say(
    *sentences,
    quote="course_headline",
    course_final_tcp=final,
    course_eventual_tcp=eventual,
    course_population_tcp=average,
    course_d50=d50,
    course_target_dose=target_dose,
)
if not 0 < d50 < np.inf:
    say(
        "Dose does not decide control here, so the changes in $D_{50}$ below mean nothing."
    )
say(
    f"""At α/β = {num(alpha_beta)} Gy, the reference course has a BED of
    {base.bed(alpha_beta, tumour.half_time):.1f} Gy and an EQD2 of
    {base.eqd2(alpha_beta, tumour.half_time):.1f} Gy.
    [Chapter 10](comparison.ipynb) explains these two measures."""
)

# %% [markdown]
# For most of a course the TCP is too close to zero to see, so we follow something else. Each cell
# present at the start founds a *lineage*, made of itself and all its descendants. The expected
# number of lineages still alive is $n_a y_a + n_q y_q$, in the notation of Chapter 3. For a large
# tumour, [the formula for ln TCP](final_value.ipynb#eq-logtcp) makes the TCP very nearly
# $e^{-\text{lineages}}$. So control comes within reach when about one is left, and 14 out of a
# billion are enough to put the TCP below one in a million.


# %%
def lineages(course, times):
    given = tumour.treatment(course)
    y_a = -np.expm1(tc.log_tcp(model, times, 1, 0, given))
    y_q = -np.expm1(tc.log_tcp(model, times, 0, 1, given))
    return course_n_a * y_a + course_n_q * y_q


# %% jupyter={"source_hidden": true} tags=["hide-input"]
published = tc.published_schedules()
examples = {
    name: published[name] for name in ("CHART", "HYPO-RT-PC 42.7 Gy")
}
_, ax = plt.subplots(figsize=(6.8, 4.2))
data = {"course": [], "time (days)": [], "lineages alive": []}
tabled = []  # the start and the end of each course
for i, (name, course) in enumerate(
    ({base_name: base} | (others or examples)).items()
):
    edges = [
        course.days,
        (course.days - 1e-6).clip(0),
        course.days + course.durations,
    ]
    times = np.unique(
        np.concatenate([*edges, np.linspace(0, course.end, 20)])
    )
    alive = np.append(sum(cells), lineages(course, times).clip(1e-100))
    times = np.append(0, times)
    look = {
        "lw": 1.5,
        "ls": ["-", "--", ":"][i // 6],
        "marker": "osD^vP"[i % 6],
    }
    if i == 0:
        look |= {"color": plots.RED, "lw": 2.4}
    ax.plot(times, alive, label=plots.literal(name), markevery=[-1], **look)
    tabled += [len(data["course"]), len(data["course"]) + len(times) - 1]
    data["course"] += [name] * len(times)
    data["time (days)"] += list(times)
    data["lineages alive"] += list(alive)

bottom = np.clip(min(data["lineages alive"]), 1e-7, 1 - target) / 30
ax.axhspan(bottom, 1 - target, color=plots.GREEN, alpha=0.18, lw=0)
ax.text(0.02, 0.025, f"TCP of {target:g} or more", transform=ax.transAxes)
ax.set(yscale="log", ylim=(bottom, 10 * sum(cells)))
ax.set(xlabel="time (days)", ylabel="lineages still alive")
ax.minorticks_off()
plots.legend_above(ax)
show(
    "courses",
    caption=f"""How many of the cells present at the start are expected to
    be alive, or to have living descendants, under an even dose. A marker
    ends each course. {tumour}""",
    alt="Surviving lineages against time for a few courses, falling with each fraction.",
    data=data,
    rows=tabled,
)

# %% [markdown]
# The curves never rise, even if the tumour regrows between fractions. Division adds cells to a
# lineage, but it makes no new lineages. Regrowth shows later instead, since a lineage with more
# cells is harder for the next fractions to end.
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
# Recall that in [the survival equations](final_value.ipynb#eq-survival), $y_a$ and $y_q$ are the
# chances that the lineage of one active or one quiescent cell is alive at the final time. They
# start at 1 at that time, and we follow them backwards to day 0. Now take a cell just *before* a
# fraction. For its lineage to last, the cell must survive the fraction, and then do what a cell
# just *after* the fraction has to do. So as we pass backwards through a fraction,
#
# <a id="eq-jump"></a>
#
# $$
# y_a \to S_a\,y_a, \qquad y_q \to S_q\,y_q .
# $$
#
# That is the whole method: start at the last fraction, jump, solve back to the one before, jump
# again, and so on to day 0. We try it on a fixed example: $10^9$ cells with the paper's rates and
# sensitivities, and 35 fractions of 2 Gy on weekdays, from a Monday that is day 0. The $y$ end up
# near $10^{-9}$, so the solver's absolute tolerance must be far smaller than that.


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
library = tc.tcp(example, usual.end, *n, tc.Radiation(usual))
say(
    f"""The example's final TCP is {num(ours, 4)}, which is within
    {bound(abs(ours - library))} of the value from `tc.tcp`."""
)

# %% [markdown]
# *Repopulation*, which means faster regrowth from a given day, needs nothing new. The solve stops
# on the day that the rates change, and goes on from the same $y$ with the other rates.
#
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
no_repair = replace(tumour, half_time=np.inf).dose_for(0.5, base)
say(
    f"""With the dose counted as in Eq. 4, $D_{{50}}$ for the reference
    course would be {gray(no_repair)}. In this chapter it is {gray(d50)}."""
)

# %% [markdown]
# ### A check by simulation
#
# The simulation of Chapter 4 needs one new rule too. Each cell survives an instant fraction
# independently, so the number of survivors in each compartment is a binomial draw. A tumour of
# clinical size has too many events to simulate. So we take at most 20 cells of each kind, and scale
# the doses until radiation alone would give them a TCP of 0.9.

# %%
few = tuple(min(number, 20) for number in cells)
deathless = replace(model, death_a=0, death_q=0)
small = replace(tumour, model=deathless, cells=few, drug=None)
dose = small.dose_for(0.9, base)
dose = dose if dose < np.inf else base.total_dose  # if no dose will do
with own_example():
    gentle = tumour.treatment(base.scaled(dose / base.total_dose))

# %% jupyter={"source_hidden": true} tags=["hide-input"]
trial = scales.affordable(model, *few, runs, base.end + 1, gentle)
few, stop = (trial.n_a, trial.n_q), trial.times[-1]
days = np.union1d(trial.times, base.days[base.days < stop])
exact = tc.tcp(model, days, *few, gentle)
simulated = tc.simulate(
    model, *few, runs, stop, gentle, rng=seed, progress=False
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
    caption=f"""The reference course, scaled to {num(dose)} Gy, for {few[0]:,} +
    {few[1]:,} cells up to day {num(stop)}. The largest difference from
    {count(runs, "run")} is {num(gap, 2)}. Chance alone takes it past
    [the band](gillespie.ipynb#eq-dkw) of ± {num(band, 2)} for at most one seed in 20.""",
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
# Keep the calendar and scale every fraction, and the final TCP traces an S-shaped curve against the
# total dose $D$. Two numbers describe that curve: its position $D_{50}$, and its normalised slope
# there,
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
# multiply both values of $\alpha$ by a log-normal factor with mean 1, and average the TCP. Each
# patient's curve rises at a different dose, so the wider the spread, the shallower their average.

# %%
centre = d50 if 0 < d50 < 1e4 else base.total_dose
around = np.exp(np.sinh(np.linspace(-4, 4, 33)) / 20)  # dense near 1
doses = np.union1d(centre * around, base.total_dose)
spreads = {"one tumour": 0, "many patients": alpha_spread}
curves = {
    case: tc.dose_response(model, treatment, doses, *cells, alpha_spread=x)
    for case, x in spreads.items()
}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
PRESCRIBED = {
    "color": plots.GREY,
    "lw": 1,
    "ls": ":",
    "label": "prescribed dose",
}
_, ax = plt.subplots()
data = {"total dose (Gy)": doses.round(4)}
columns = {"": ["$D_{50}$", r"$\gamma_{50}$"]}
in_view = [base.total_dose]
for (case, curve), dash in zip(curves.items(), ("-", "--"), strict=True):
    ax.plot(doses, curve.tcp, dash, label=case)
    data[f"TCP, {case}"] = curve.tcp.round(6)
    columns[case] = [gray(curve.d50), num(curve.gamma50)]
    in_view += list(doses[(curve.tcp > 1e-3) & (curve.tcp < 0.999)])
ax.axvline(base.total_dose, **PRESCRIBED)
ax.set(
    xlabel="total dose (Gy)", xlim=(0.9 * min(in_view), 1.03 * max(in_view))
)
ax.set(ylabel="final TCP", ylim=(-0.02, 1.04))
plots.legend_above(ax)
show(
    "dose_response",
    caption=rf"""Dose–response on the calendar of the reference course, for
    one tumour and averaged over patients whose $\alpha$ has a standard
    deviation of {alpha_spread:.0%} of its mean. {tumour}""",
    alt="Final TCP against total dose, for one tumour and for the average of many patients.",
    data=data,
)
table(columns)

# %% [markdown]
# The value of $f$ moves this curve in two ways, as [Chapter 5](f_sensitivity.ipynb) showed. It acts
# during the course, and it acted beforehand, when it set the *stable mix* of active and quiescent
# cells. Here is $D_{50}$ for this tumour and course, from the given mix and from the stable one.

# %%
fs = np.union1d(np.arange(11) / 10, [0.95, 0.99, f, *f_values])
given, stable, shares = [], [], []
for x in fs:
    case = replace(model, f=x)
    try:
        share = tc.stable_mix(case)
    except ValueError:  # no cell changes type, so the given mix is stable
        share = course_n_a / sum(cells)
    settled = share * sum(cells), (1 - share) * sum(cells)
    given.append(tc.dose_for_tcp(case, treatment, 0.5, *cells))
    stable.append(tc.dose_for_tcp(case, treatment, 0.5, *settled))
    shares.append(share)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.2, 3.2))
ax.plot(fs, given, "o-", ms=4, label="from the given mix")
ax.plot(fs, stable, "s--", ms=4, label="from the stable mix")
ax.axhline(base.total_dose, **PRESCRIBED)
ax.set(
    xlabel="chance $f$ that a newborn cell is active",
    ylabel="$D_{50}$ (Gy)",
)
plots.legend_above(ax)
show(
    "d50_by_f",
    caption=f"""The dose for a TCP of 0.5. The given mix is
    {course_n_a / sum(cells):.0%} active. The stable mix is {shares[0]:.0%}
    active at $f$ = 0 and {shares[-1]:.0%} at $f$ = 1. A point is left out if
    no dose is enough.""",
    alt="The dose for a TCP of 0.5 against f, for two starting mixes.",
    data={
        "f": fs,
        "D50, given mix (Gy)": given,
        "D50, stable mix (Gy)": stable,
        "stable share active": shares,
    },
)
spans = [round(max(needs) - min(needs), 4) for needs in (given, stable)]
say(
    f"""As $f$ goes from 0 to 1, $D_{{50}}$ spans {num(spans[0], 2)} Gy from
    the given mix and {num(spans[1], 2)} Gy from the stable mix.""",
    course_d50_span_given_mix=spans[0],
    course_d50_span_stable_mix=spans[1],
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Most of that comes very near $f = 1$. The dose depends on the logarithm of the number of resistant
# cells, so even a few per cent of them decide control.

# %% [markdown]
# ## What a pause costs
#
# A machine breaks down, or a patient falls ill. We pause the course half way through and keep every
# fraction. The cost of the pause is the change in $D_{50}$, which still has a meaning when the TCP
# at the prescribed dose is near 0 or 1.
#
# During a pause the survivors may divide, which makes more cells to kill. They may also wake or
# come to rest, which changes how easily they are killed. To separate the two, we repeat the
# calculation with both kinds of cell given the quiescent cells' sensitivity.
#
# Real tumours add a third effect, **accelerated repopulation**.
# [Withers et al. (1988)](../book/references.md#withers1988) found that cancers of the head and neck
# begin to regrow much faster about four weeks into treatment, and that each further day then costs
# about 0.6 Gy. The paper's tumour keeps its rates, so we show both cases.

# %%
pauses, half = [0, 1, 2, 3, 5, 7, 10, 14], max(len(base) // 2, 1)
growths = {
    "without repopulation": replace(tumour, repopulation=None),
    "with repopulation": tumour.repopulating(min(21, base.days[half - 1])),
}
responses = {
    "sensitivities as given": tumour.sensitivity,
    "both kinds alike": tc.Sensitivity(alpha_q, beta_q, alpha_q, beta_q),
}
paused = [base.with_break(after=half, days=pause) for pause in pauses]

costs = {}
for growth, case in growths.items():
    for label, response in responses.items():
        variant = replace(case, sensitivity=response)
        needs = [variant.dose_for(0.5, course) for course in paused]
        costs[growth, label] = [round(x - needs[0], 4) for x in needs]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
if len(base) == 1:
    say("A course of one fraction has no place for a pause.")
else:
    _, axes = plt.subplots(1, 2, figsize=(7.2, 3.6), sharey=True)
    for ax, growth in zip(axes, growths, strict=True):
        ax.axhline(0, color=plots.GREY, lw=0.8)
        for label, style in zip(responses, ("o-", "s--"), strict=True):
            ax.plot(pauses, costs[growth, label], style, ms=4, label=label)
        ax.set(xlabel="length of the pause (days)", xticks=[0, 3, 7, 14])
        ax.set_title(growth, size=11.5)
    axes[0].set(ylabel="change in $D_{50}$ (Gy)")
    plots.legend_above(axes[0])
    show(
        "interruption",
        caption=f"""The extra dose that makes up for a pause after fraction
        {half}. Below zero, the pause helps. In the right panel
        {"your" if tumour.repopulation else "an illustrative"} repopulation
        runs {new_rates(growths["with repopulation"].repopulation)}.""",
        alt="Two plots of extra dose against the length of a pause, without and with repopulation.",
        data={"pause (days)": pauses}
        | {
            f"{growth}, {label} (Gy)": x
            for (growth, label), x in costs.items()
        },
    )
    for growth in growths:
        cost = dict(
            zip(
                pauses, costs[growth, "sensitivities as given"], strict=True
            )
        )
        say(
            f"""{growth.capitalize()}, a pause of one day changes $D_{{50}}$ by
            {num(cost[1], 2)} Gy, one of three days by {num(cost[3], 2)} Gy,
            and a week by {num(cost[7], 2)} Gy."""
        )

# %% [markdown] tags=["remark"]
# *At the default values:*
# Without repopulation, every pause shown *helps*, which is the opposite of clinical experience.
# Even with repopulation, a pause of one to three days helps, and a week costs far less than Withers
# found. The gain disappears when both kinds of cell are alike. So it comes from resistant cells
# waking into a sensitive state. It is a property of these parameters, and no argument for
# interrupting a treatment. [Chapter 8](trials.ipynb) fits repopulation to trials.

# %% [markdown]
# ## What a drug saves
#
# The paper closes by suggesting chemotherapy, which mostly strikes dividing cells, as a use for its
# two compartments. Each dose of a drug adds a death rate that jumps to a peak and then decays. In
# the library, such a rate is a `tc.Hazard`.
#
# We give a drug with the first fraction and then weekly, ten times at most, and let it decay with a
# time constant of one day. For contrast we also try an imaginary drug, just as strong, that kills
# only quiescent cells. How much radiation can each replace?

# %%
weekly = np.arange(base.days[0], base.end + 1e-9, 7)[:10].tolist()
peaks = [0, 0.25, 0.5, 1, 2]
saved = {"active": [], "quiescent": []}
for peak in peaks:
    for kind, rates in ("active", (peak, 0)), ("quiescent", (0, peak)):
        added = Drug(weekly, np.log(2), *rates).hazard()
        needed = tc.dose_for_tcp(model, [*treatment, added], 0.5, *cells)
        saved[kind].append(round(d50 - needed, 4))

if drug:
    without = replace(tumour, drug=None).dose_for(0.5, base)
    say(
        f"""Your own drug takes $D_{{50}}$ from {gray(without)} to
        {gray(d50)}. The two below are given on top of it."""
    )

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.2, 3.4))
for kind, style in zip(saved, ("o-", "s--"), strict=True):
    ax.plot(peaks, saved[kind], style, ms=4, label=f"kills {kind} cells")
ax.set(xlabel="peak death rate from one dose of the drug (1/day)")
ax.set(ylabel="fall in $D_{50}$ (Gy)")
plots.legend_above(ax)
show(
    "drug",
    caption=f"""The radiation dose saved by {count(len(weekly), "dose")} of a
    drug, counting only what it kills before the reference course ends.
    {tumour}""",
    alt="Radiation dose saved against the strength of a drug, for a drug for each kind of cell.",
    data={"peak (1/day)": peaks}
    | {f"saved, kills {kind} cells (Gy)": x for kind, x in saved.items()},
)
at_one = [num(x[peaks.index(1)], 2) for x in saved.values()]
say(
    f"""At a peak of 1 per day, the drug for active cells saves {at_one[0]} Gy,
    and the drug for quiescent cells saves {at_one[1]} Gy."""
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The drug for dividing cells saves almost nothing, since radiation already kills those easily. A
# second treatment helps most when it reaches the cells that the first one spares.

# %% [markdown]
# ## What to take away
#
# - Going backwards through an instant fraction multiplies each $y$ by a surviving fraction. With
#   that rule, the TCP of any course is exact for any number of cells.
# - Measure a change in gray, since the TCP of a large tumour goes from near 0 to near 1 over a
#   narrow range of dose.
# - A pause gives survivors time both to regrow and to wake. Its net cost depends on how the two
#   kinds of cell differ in sensitivity, and on whether regrowth has accelerated.
#
# ## Exercises
#
# **Exercise 1.** The paper suggests reading a cut-off dose from its phase diagram. Counting only
# the $\alpha$ term, find the constant dose rate that puts this tumour on the phase boundary.
# Compare it with the rate that reaches the target TCP in six weeks.

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
# The cut-off concerns the long run: the last rates, with any drug worn off.
later = tumour.repopulation.changes() if tumour.repopulation else {}
cutoff = tc.cutoff_dose_rate(replace(model, **later), tumour.sensitivity)

six_weeks = tc.Schedule(days=[0], doses=[42], durations=[42])
linear = replace(tumour.sensitivity, beta_a=0, beta_q=0)
total = replace(tumour, sensitivity=linear).dose_for(target, six_weeks)
table(
    {
        "aim": ["the phase boundary", f"a TCP of {target:g} in six weeks"],
        "dose rate (Gy/day)": [
            num(rate) if rate < np.inf else "out of reach"
            for rate in (cutoff, total / 42)
        ],
    }
)
say(
    """The cut-off only stops the average tumour from growing. It sets no
    deadline, and does not depend on the number of cells."""
)

# %% [markdown]
# **Exercise 2.** Deliver 35 equal fractions on weekdays, with a repair half-time of 1.5 hours. What
# happens to $D_{50}$ as each fraction is drawn out from an instant to two hours?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
lengths, needed = [0, 2, 15, 120], []
for minutes in lengths:
    slow = tc.Schedule.regular(35, 2, minutes=minutes)
    needed.append(
        gray(replace(tumour, half_time=1.5 / 24).dose_for(0.5, slow))
    )
table({"minutes": lengths, "$D_{50}$": needed})
say(
    r"""An injury that is repaired during a fraction cannot combine with a
    later one, so any $\beta$ term in [the hazard](#eq-hazard) does less in
    a longer fraction."""
)
