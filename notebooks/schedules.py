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
# The paper computes the TCP for constant death rates. Radiotherapy comes in *fractions*: short
# exposures, usually one each weekday, with the tumour regrowing in between. The final-value method
# handles these with one new rule.
#
# We derive that rule and follow a clinical-size tumour through published courses. Then we price an
# interruption, draw dose–response curves, ask again whether $f$ matters, and add a drug.
#
# :::{note}
# One illustrative tumour is no ranking of trials. These schedules were designed for different
# cancers, and to spare normal tissue, which this model leaves out. A low TCP here says that the
# schedule does not suit *these parameters*, and nothing about its results in patients.
# :::

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
f_values = [0.0, 0.5, 0.7, 0.9, 1.0]  # values of f to compare (probabilities)
course_n_a = 500_000_000  # active at the start of the course (cells)
course_n_q = 500_000_000  # quiescent at the start of the course (cells)
course_death_a = 0.0  # active death rate from other causes (1/day)
course_death_q = 0.0  # quiescent death rate from other causes (1/day)
alpha_a = 0.487  # linear radiosensitivity, active cells (1/Gy)
beta_a = 0.055  # quadratic radiosensitivity, active cells (1/Gy²)
alpha_q = 0.155  # linear radiosensitivity, quiescent cells (1/Gy)
beta_q = 0.055  # quadratic radiosensitivity, quiescent cells (1/Gy²)
alpha_spread = 0.2  # standard deviation of α between patients (share of the mean)
repair_half_time = None  # None keeps fractions from interacting (days)
schedule = None  # your own course (CSV or TSV file)
target = 0.95  # the TCP that counts as control (probability)
runs = 100_000  # simulated tumours (runs)
seed = 2014  # seed of the simulations (whole number)

# %% tags=["hide-input"]
import math
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, describe, num, say, show, table

begin(globals())

# %% [markdown]
# ## A fraction is a jump in the characteristic
#
# In the linear-quadratic (LQ) model, a cell survives a dose of $d$ gray (Gy) with probability (the
# paper's Eq. 1)
#
# $$
# S = e^{-\alpha d - \beta d^2} ,
# $$ (lq)
#
# where each compartment has its own $\alpha$ and $\beta$. Our defaults are the paper's, which make
# quiescent cells the more resistant; they are
# [illustrative](../book/reproduces.ipynb#the-death-rates).
#
# Recall from {eq}`survival` that $y_a$
# and $y_q$ are the chances that one cell's lineage is alive at the final time. A cell present just
# before a fraction must first survive it. So, going backwards through a fraction,
#
# $$
# y_a \to S_a\,y_a, \qquad y_q \to S_q\,y_q .
# $$ (jump)
#
# Between fractions we solve {eq}`survival` as before, but $\Gamma_a$ and $\Gamma_q$ now stand only
# for death from causes other than radiation.
#
# A fraction that takes time to deliver acts as a death rate instead. If $R(t)$ is the dose rate
# and $d(t)$ the dose so far, differentiating the exponent in {eq}`lq` gives the **hazard** (Eq. 4)
#
# $$
# h(t) = \big[\alpha + 2\beta\,d(t)\big]\,R(t) .
# $$ (hazard)
#
# The $\beta$ term stands for new damage that combines with earlier damage, which the cell has
# survived but not yet repaired. By default $d(t)$ restarts with each fraction, as if repair were
# complete in between. With a `repair_half_time`, it is all the earlier dose, fading at that
# half-time.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=course_death_a, death_q=course_death_q)
sensitivity = tc.Sensitivity(alpha_a=alpha_a, beta_a=beta_a, alpha_q=alpha_q, beta_q=beta_q)
cells = course_n_a, course_n_q


def radiation(course, response=sensitivity):
    return tc.Radiation(course, response, repair_half_time and float(repair_half_time))


courses = (
    {"Your schedule": tc.Schedule(**schedule)} if schedule else {}
) | tc.published_schedules()

# %% [markdown]
# ## Through the published courses
#
# Courses are often compared by their biologically effective dose,
# $\text{BED} = \sum d\,[1 + d/(\alpha/\beta)]$, or by EQD2, the total in 2 Gy fractions that has
# the same BED. The table gives both for the conventional $\alpha/\beta = 10$ Gy. The doses are
# those of the trials; the calendars are idealised, with a Monday start and six hours between
# fractions on one day.

# %% tags=["remove-input"]
finals = {
    name: tc.tcp(model, course.end, *cells, radiation(course)) for name, course in courses.items()
}
table(
    {
        "course": list(courses),
        "fractions": [len(course) for course in courses.values()],
        "dose (Gy)": [course.total_dose for course in courses.values()],
        "last day": [course.end for course in courses.values()],
        "BED (Gy)": [course.bed(10) for course in courses.values()],
        "EQD2 (Gy)": [course.eqd2(10) for course in courses.values()],
        "final TCP": [num(value) if value > 1e-6 else "below 10⁻⁶" for value in finals.values()],
    }
)
base_name, base = next(iter(courses.items()))
tumour = f"{num(course_n_a)} + {num(course_n_q)} cells; {describe(model)}"

# %% [markdown]
# A TCP near zero hides how far there is to go. So the upper panel below shows $-\ln \text{TCP}$.
# By {eq}`logtcp` this is about $n_a y_a + n_q y_q$ once the $y$ are small: the expected number of
# original cells whose lineages are still alive. When it is down to 1, the TCP is $1/e$.

# %% tags=["hide-input"]
names = [*list(courses)[: 5 if schedule else 4], "CHHiP 60 Gy"]
last_day = max(courses[name].end for name in names) + 3
times = np.unique(
    np.concatenate([np.linspace(0, last_day, 200), *(courses[n].days for n in names)])
)
_, (upper, lower) = plt.subplots(2, sharex=True, figsize=(6.2, 5.8))
data = {"time (days)": times}
for name, style in zip(names, ("-", "--", "-.", ":", "-", "--"), strict=False):
    logs = tc.log_tcp(model, times, *cells, treatment=radiation(courses[name]))
    upper.step(times, -logs.clip(max=-1e-300), style, where="post", lw=1.6, label=name)
    lower.step(times, np.exp(logs), style, where="post", lw=1.6)
    data[f"ln TCP, {name}"] = logs
upper.axhline(1, color=plots.GREY, lw=0.8)
upper.set(ylabel="− ln TCP", yscale="log")
upper.set_ylim(max(upper.get_ylim()[0], 1e-12), 10 * sum(cells))
lower.set(ylabel="TCP", ylim=(-0.02, 1.04))
plots.time_axis(lower, times)
plots.legend_above(upper)
show(
    "courses",
    caption=f"""One tumour through {len(names)} courses: {tumour}. Each step is a fraction.""",
    alt="""Two stacked plots against time, with one staircase for each course: minus the log
    of the TCP, and the TCP itself.""",
    data=data,
)

# %% tags=["remove-input"]
say(
    f"The rest of the chapter uses the first course in the table, **{base_name}**:",
    f"""{len(base)} fractions and {num(base.total_dose)} Gy, which end at a TCP of
    {num(finals[base_name])}.""",
    """With no other cause of death, the TCP is flat between fractions. The tumour regrows then,
    but a tumour that still has a cell cannot become controlled. What happens in a gap shows
    only in the size of the later steps."""
    * (course_death_a == course_death_q == 0),
    course_final_tcp=finals[base_name],
)

# %% [markdown]
# ## A check by simulation
#
# In a simulation, each cell survives a fraction independently, so the survivors are a binomial
# draw. A clinical-size tumour has too many events to simulate, so the check uses a smaller one.

# %%
trial = scales.affordable(
    model, *(min(n, 1000) for n in cells), runs, base.end + 1, treatment=radiation(base)
)
few, days = (trial.n_a, trial.n_q), np.union1d(trial.times, base.days[base.days < trial.times[-1]])
simulated = tc.simulate(model, *few, runs, days[-1], radiation(base), rng=seed, progress=False)
exact = tc.tcp(model, days, *few, treatment=radiation(base))

# %% tags=["hide-input"]
ax = plots.tcp_axes(days, exact.max())
ax.step(days, exact, where="post", **plots.f_style(f) | {"label": "final-value method"})
dots = trial.times[2::4]
ax.plot(dots, simulated.tcp(dots), "o", color=plots.INK, ms=4, label="simulation")
plots.legend_above(ax)
gap = abs(simulated.tcp(days) - exact).max()
show(
    "course_check",
    caption=f"""{base_name}, for {few[0]:,} + {few[1]:,} cells up to day {num(days[-1])}. The
    largest difference from {runs:,} runs is {num(gap, 2)},
    {"inside" if gap <= simulated.half_width() else "outside"} the 95% band {{eq}}`dkw` of ±
    {num(simulated.half_width(), 2)}.""",
    alt="The exact TCP through a course as a staircase, with simulated points over it.",
    data={"time (days)": days, "final-value TCP": exact, "simulated TCP": simulated.tcp(days)},
)

# %% [markdown]
# ## What an interruption costs
#
# A machine breaks down, or a patient falls ill. We pause the course half way through and keep
# every fraction.
#
# Two things happen during the pause. Survivors divide, which makes more cells to kill. But
# quiescent survivors also wake, which changes how easily they are killed. To separate the two, we
# repeat the calculation for a tumour whose active cells respond to radiation exactly as its
# quiescent cells do, so that waking brings no gain.

# %%
half, pauses = len(base) // 2, np.array([0, 1, 3, 5, 7, 10, 14])
alike = replace(sensitivity, alpha_a=alpha_q, beta_a=beta_q)


def final_tcp(case, pause):
    course = base.with_break(after=half, days=pause)
    return tc.tcp(case, course.end, *cells, radiation(course))


def dose_needed(case, response, pause):
    course = base.with_break(after=half, days=pause)
    return tc.dose_for_tcp(case, radiation(course, response), 0.5, *cells)


paused = tc.sweep(final_tcp, model, {"f": f_values, "pause": pauses}, progress=False)
grid = {"response": [sensitivity, alike], "pause": pauses}
needs = tc.sweep(dose_needed, model, grid, progress=False)

# %% tags=["hide-input"]
with np.errstate(invalid="ignore"):
    costs = (needs - needs[:, :1]).round(4)
_, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.9))
data = {"pause (days)": pauses}
for value, row in zip(f_values, paused, strict=True):
    left.plot(pauses, row, **plots.f_style(value))
    data[f"TCP at f = {value:g}"] = row
right.axhline(0, color=plots.GREY, lw=0.8)
for label, style, row in zip(("as given", "types alike"), ("o-", "s--"), costs, strict=True):
    right.plot(pauses, row, style, ms=4, label=label, clip_on=False)
    data[f"extra dose, {label} (Gy)"] = row
for ax in (left, right):
    ax.set(xlabel="length of the pause (days)", xlim=(0, 14), xticks=[0, 7, 14])
left.set(ylabel="final TCP", ylim=(0, None))
right.set(ylabel="extra dose for a TCP of 0.5 (Gy)")
right.legend()
plots.legend_above(left)
show(
    "interruption",
    caption=f"""A pause after fraction {half}. Left: the final TCP, with the sensitivities as
    given. Right: the change in total dose that makes up for the pause, with every fraction scaled
    alike. The tumour has {tumour}.""",
    alt="Two plots against the length of a pause: the final TCP for each f, and the extra dose.",
    data=data,
)

# %% tags=["remove-input"]
as_given, if_alike = costs[:, pauses == 7].ravel()


def price(dose):
    return f"{'saves' if dose < 0 else 'costs'} {num(abs(dose), 2)} Gy"


say(
    f"""At $f$ = {f:g}, a week's pause takes the final TCP from {num(final_tcp(model, 0))} to
    {num(final_tcp(model, 7))}.""",
    f"""In the dose needed for a TCP of 0.5, it {price(as_given)} with the given sensitivities,
    and {price(if_alike)} with the two types alike."""
    * bool(np.isfinite(costs).all()),
)
if as_given < 0 < if_alike:
    say(
        """So the pause *helps* this tumour, and only because it lets resistant cells wake into
        a sensitive state. That rests on the assumed contrast between the two sensitivities, and
        on a division rate that never speeds up. It is a property of these parameters, and no
        argument for interrupting a treatment."""
    )

# %% [markdown]
# ## Dose–response, and whether $f$ is still negligible
#
# Now keep the calendar and scale every fraction. The curve of final TCP against total dose $D$ is
# described by $D_{50}$, where it crosses 0.5, and by its normalised slope there,
#
# $$
# \gamma_{50} = D\,\frac{d\,\text{TCP}}{dD}\ \text{ at } D = D_{50} ,
# $$ (gamma50)
#
# the percentage points of TCP gained for 1% more dose. (It is unrelated to the waking rate
# $\gamma$.) Patients differ in radiosensitivity, so we also average over a log-normal spread of
# $\alpha$.

# %%
d50 = tc.dose_for_tcp(model, radiation(base), 0.5, *cells)
centre = d50 if 0 < d50 < 1e4 else base.total_dose
doses = centre * np.linspace(0.7, 1.3, 49)
responses = [
    tc.dose_response(replace(model, f=x), radiation(base), doses, *cells) for x in f_values
]
patients = tc.dose_response(model, radiation(base), doses, *cells, alpha_spread=alpha_spread)

# %% tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.2, 4.2))
for value, response in zip(f_values, responses, strict=True):
    ax.plot(doses, response.tcp, **plots.f_style(value))
ax.plot(doses, patients.tcp, color=plots.INK, label="many patients")
ax.set(xlabel="total dose (Gy)", ylabel="final TCP", xlim=doses[[0, -1]], ylim=(-0.02, 1.04))
plots.legend_above(ax)
show(
    "dose_response",
    caption=rf"""Dose–response on the calendar of {base_name}. The black curve is the average
    over patients at $f$ = {f:g}, when $\alpha$ has a standard deviation of {alpha_spread:.0%}
    of its mean.""",
    alt="Final TCP against total dose for each f, and averaged over patients.",
    data={"total dose (Gy)": doses}
    | {f"TCP at f = {x:g}": response.tcp for x, response in zip(f_values, responses, strict=True)}
    | {"TCP over patients": patients.tcp.round(6)},
)

# %% tags=["remove-input"]
table(
    {
        "case": [f"$f$ = {value:g}" for value in f_values] + ["many patients"],
        "$D_{50}$ (Gy)": [num(response.d50) for response in [*responses, patients]],
        r"$\gamma_{50}$": [num(response.gamma50) for response in [*responses, patients]],
    }
)
spread, d50s = np.ptp(paused[:, 0]), [response.d50 for response in responses]
say(
    f"""At the prescribed dose, the final TCP is {num(paused[0, 0], 2)} for $f$ =
    {f_values[0]:g} and {num(paused[-1, 0], 2)} for $f$ = {f_values[-1]:g}.""",
    "So **$f$ is not negligible** for this course and this size of tumour."
    if spread > 0.1
    else "So $f$ makes little difference at this dose.",
    f"""In terms of dose, the values of $f$ span {num(np.ptp(d50s), 2)} Gy in $D_{{50}}$, or
    {np.ptp(d50s) / np.mean(d50s):.1%}. The steeper the curve, the more TCP a small shift in
    dose is worth."""
    if 0 < min(d50s) <= max(d50s) < math.inf
    else "",
)

# %% [markdown]
# ## Adding a drug that kills only active cells
#
# The paper closes by suggesting chemotherapy, which mostly strikes dividing cells, as a use for
# its two compartments. We give a drug every seven days. Each dose adds a death rate that decays
# with a time constant of one day. For contrast we also try an imaginary drug, just as strong, that
# kills only quiescent cells.

# %%
drug_days = np.arange(0, base.end + 1e-9, 7)[:10].tolist()


def with_drug(peak, kills):
    def rate(t):
        return sum(peak * math.exp(day - t) for day in drug_days if t >= day)

    drug = tc.Hazard(**{kills: rate}, breaks=drug_days)
    return tc.log_tcp(model, base.end, *cells, treatment=[radiation(base), drug])


# %% tags=["hide-input"]
peaks = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2])
logs = {
    kind: np.array([with_drug(peak, kind) for peak in peaks]) for kind in ("active", "quiescent")
}
_, ax = plt.subplots()
for (kind, values), style in zip(logs.items(), ("o-", "s--"), strict=True):
    ax.plot(peaks, np.exp(values), style, ms=4, label=f"kills {kind} cells")
ax.set(xlabel="peak death rate from one dose (1/day)", ylabel="final TCP", ylim=(-0.02, 1.04))
plots.legend_above(ax)
show(
    "drug",
    caption=f"{base_name} with {len(drug_days)} weekly doses of a drug; {tumour}.",
    alt="Final TCP against the strength of a drug, for a drug that kills each type of cell.",
    data={"peak (1/day)": peaks} | {f"TCP, kills {k} cells": np.exp(v) for k, v in logs.items()},
)

# %% tags=["remove-input"]
on_active, on_quiescent = (values[peaks == 1][0] for values in logs.values())
survival = np.exp(-2 * np.array([alpha_a + 2 * beta_a, alpha_q + 2 * beta_q]))
say(
    f"""At a peak of 1 per day, the drug for active cells takes the final TCP from
    {num(finals[base_name])} to {num(math.exp(on_active))}. The drug for quiescent cells takes
    it to {num(math.exp(on_quiescent))}.""",
    f"""A 2 Gy fraction spares {survival[0]:.0%} of active cells and {survival[1]:.0%} of
    quiescent ones.""",
    """The lineages that outlast the radiation are mostly resting ones, which a drug for active
    cells does not reach."""
    * bool(on_quiescent > on_active and survival[1] > survival[0]),
)

# %% [markdown]
# ## What to take away
#
# - An instant fraction multiplies each $y$ by a surviving fraction. With that rule, the TCP of any
#   schedule is exact at any size.
# - A pause lets survivors both regrow and wake. Its net cost depends on how much the two types
#   differ in sensitivity.
# - One tumour's dose–response is steep, so even a small effect of $f$ on the dose needed can be a
#   large one on the TCP. Differences between patients flatten the curve.
# - A second treatment helps most when it reaches the cells that the first one spares.
#
# ## Exercises
#
# **Exercise 1.** The paper suggests reading a cut-off dose from its phase diagram. Find the
# constant dose rate that puts this tumour on the boundary, counting only the $\alpha$ term.
# Compare it with the rate that reaches the target TCP in six weeks.

# %% tags=["hide-cell"]
cutoff = tc.cutoff_dose_rate(model, sensitivity)
linear = replace(sensitivity, beta_a=0, beta_q=0)
needed = tc.dose_rate_for_tcp(model, linear, 42, target, *cells)
say(
    f"""The cut-off is {num(cutoff)} Gy a day, and a TCP of {target:g} in six weeks takes
    {num(needed)} Gy a day. The cut-off only stops the average tumour from growing; it sets no
    deadline."""
)

# %% [markdown]
# **Exercise 2.** Deliver 35 fractions of 2 Gy on weekdays, with a repair half-time of 1.5 hours.
# What happens to the final TCP as each fraction is drawn out from an instant to two hours?

# %% tags=["hide-cell"]
lengths = [0, 2, 15, 120]
slow = [tc.Radiation(tc.Schedule.regular(35, 2, minutes=m), sensitivity, 1.5 / 24) for m in lengths]
table({"minutes": lengths, "final TCP": [tc.tcp(model, 47, *cells, course) for course in slow]})
say(
    r"""Damage that is repaired during a fraction cannot combine with later damage, so the
    $\beta$ term in {eq}`hazard` does less. Without a repair half-time, the duration would
    hardly matter."""
)
