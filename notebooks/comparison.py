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
# # Comparing courses fairly
#
# The paper opens with the reason for computing a TCP: to compare treatments, and to cure while
# sparing normal tissue. More dose always raises the TCP, so a TCP alone cannot say that one course
# is better than another. We must also count what each costs the tissue around the tumour.
#
# This chapter does so in four steps. We set the courses side by side as they are prescribed, and
# then scale them to the same cost. We ask how many fractions spend that cost best. Last, we see
# how much of the answer survives a change in the inputs. To ask about
# [your own plan](../book/manual/plans.md), run a command like this one:
#
# ```text
# tcp-book run comparison -p dvh plan.txt -p structure PTV \
#     -p organ Lungs-GTV -p schedule 5x10 -p compare "8x7.5, 30x2"
# ```

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% tags=["parameters"]
schedule = None  # your own course, such as "30x2" (file or shorthand)
compare = None  # courses to set beside it (list of courses)
dvh = None  # the histogram of your plan for that course (DVH file)
structure = None  # the tumour's structure in that file (name)
organ = None  # the late-reacting tissue's structure in that file (name)
sparing = 1.0  # with no organ, that tissue's share of the dose (share)
organ_alpha_beta = 3.0  # α/β of that tissue (Gy)
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
course_n_a = 500_000_000  # active at the start of the course (cells)
course_n_q = 500_000_000  # quiescent at the start of the course (cells)
cell_density = None  # in the structure, in place of those two (cells/cm³)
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

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import math
from dataclasses import replace
from string import ascii_uppercase

import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_book import plots
from tcp_book.chapter import begin, num, plain, printed, say, show, table
from tcp_book.course import (
    UNCERTAINTY,
    Tumour,
    new_rates,
    own_example,
    reference_course,
    span,
)

begin(globals())

# %% [markdown]
# ## Step 1: the courses side by side
#
# The tumour is that of [Chapter 6](schedules.ipynb), and the first course is the *reference
# course*. A plan is made for that one course. To try it with another, we keep its shape, and
# multiply every dose in its histogram by the ratio of the two totals.
# [Chapter 9](uneven_dose.ipynb) then gives the *final TCP*, at the end of the last fraction. An
# even dose is a plan with one bin.

# %%
tumour = Tumour.of(globals())  # gathers the parameters above
first, reference = reference_course(schedule, dvh)
if compare:
    others = {name: tc.Schedule(**x) for name, x in compare.items()}
else:
    examples = "68x1.2 twice a day", "20x3", "5x7.25"
    others = {name: tc.Schedule.parse(name) for name in examples}
courses = {first: reference} | others
plan = tc.DVH(**dvh) if dvh else tc.DVH([reference.total_dose])


def rescaled(histogram, course):
    return histogram.scaled(course.total_dose / reference.total_dose)


def log_tcp(course, case=tumour):
    return case.log_tcp(course, rescaled(plan, course))


# %% [markdown]
# Now for the cost. The dose is usually limited by *late-reacting* tissue, such as lung or spinal
# cord, whose injuries appear after months or years. Total dose is a poor measure of its injury,
# because the $\beta$ term of [the LQ formula](schedules.ipynb#eq-lq) makes large fractions do more
# for each gray. After separate fractions of $d$ gray, a cell survives with probability
# $e^{-\alpha\,\text{BED}}$, where the **biologically effective dose** is
#
# <a id="eq-bed"></a>
#
# $$
# \text{BED} = \sum d\,\Big(1 + \frac{d}{\alpha/\beta}\Big) .
# $$
#
# We write $r$ for the tissue's $\alpha/\beta$. It is usually taken to be 3 Gy, against 10 Gy for
# many tumours, so the tissue suffers more from large fractions than such a tumour does. With a
# repair half-time, the library's BED counts repair as [the hazard](schedules.ipynb#eq-hazard) does,
# and gives the tissue the tumour's half-time.
#
# An organ gets an uneven dose, so each bin of its histogram has its own BED. We keep two summaries.
# The *mean BED*, over its volume, suits an organ such as the lung, whose parts work side by side.
# The *near-maximum* is the BED at $D_{2\%}$, the dose that its hottest 2% reaches. It suits one
# such as the spinal cord, which fails if any part does. Where no organ is given, the tissue gets
# an even share $\delta$ of the course's dose.

# %%
if organ:
    whole = tc.DVH(organ["doses"], organ["volumes"])
    d2 = np.quantile(
        whole.doses, 0.98, weights=whole.shares, method="inverted_cdf"
    )
    d2 = max(d2, 1e-9)  # a dose of 0 could not be scaled
    tissues = {"mean BED": whole, "D2% BED": tc.DVH([d2])}
else:
    tissues = {"tissue BED": tc.DVH([sparing * reference.total_dose])}
measure, tissue = next(iter(tissues.items()))  # the figures use the first


def cost(course, tissue=tissue):
    doses = rescaled(tissue, course)
    beds = doses.bed(course, organ_alpha_beta, tumour.half_time)
    return doses.shares @ beds


# %% [markdown]
# Two TCPs may both round to 1. So we also find the total dose that would just reach the target
# TCP on each calendar. What the course gives beyond that is its **dose to spare**.
#
# If cells also die of a drug or of other causes, a final TCP is unfair to a short course, whose
# tumour has had less time to die. The table then adds the TCP on one late day, the same for every
# course. The later steps keep to the final TCP.

# %%
given, averaged, needed = {}, {}, {}
for name, course in courses.items():
    given[name] = log_tcp(course)
    needed[name] = tumour.dose_for(target, course, rescaled(plan, course))
    if not dvh:  # over patients, which for a plan is left to Chapter 9
        averaged[name] = tumour.log_tcp(course, spread=alpha_spread)

later = {}
if drug or course_death_a or course_death_q:
    ends = [x.end for x in [*courses.values(), tumour.drug] if x]
    last_day = math.floor(max(ends)) + 1
    for name, x in courses.items():  # add a fraction of 0 Gy on that day
        days, doses = [*x.days, last_day], [*x.doses, 0]
        later[name] = log_tcp(tc.Schedule(days, doses, [*x.durations, 0]))


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def digits(log):
    """A TCP, with enough digits to show how near to 1 it is."""
    risk = -math.expm1(log)
    if risk < 1e-9:
        return "above 0.999999999"
    if risk < 0.01:
        return f"{1 - risk:.{1 - math.floor(math.log10(risk))}f}"
    return "below 10⁻⁶" if log < math.log(1e-6) else num(math.exp(log))


def signed(dose):
    return (
        f"{dose:+.1f}".replace("-", "−")
        if dose > -np.inf
        else "out of reach"
    )


names = [plain(name) for name in courses]
spare = {name: x.total_dose - needed[name] for name, x in courses.items()}
columns = {
    "course": names,
    "Gy in N": [
        f"{x.total_dose:.4g} in {len(x)}" for x in courses.values()
    ],
    "ends": [f"day {x.end:.4g}" for x in courses.values()],
    "final TCP": [digits(log) for log in given.values()],
}
if later:
    columns[f"day {last_day}"] = [digits(log) for log in later.values()]
columns["Gy to spare"] = [signed(dose) for dose in spare.values()]
for heading, part in tissues.items():
    columns[heading] = [f"{cost(x, part):.1f}" for x in courses.values()]
table(columns, quote="comparison_table")

numbers = {}
keys = [(first, "schedule_{}")]
keys += [(name, f"compared_{{}}_{i}") for i, name in enumerate(others, 1)]
for name, key in keys:
    numbers[key.format("tcp")] = math.exp(given[name])
    numbers[key.format("dose_to_spare")] = spare[name]
    for word, part in zip(
        ("bed", "near_max_bed"), tissues.values(), strict=False
    ):
        numbers[key.format(word)] = cost(courses[name], part)

dosing = "an even dose"
if dvh:
    dosing = (
        f"your plan for {plain(structure)}" if structure else "your plan"
    )
    dosing += ", scaled from the first course's total to each of the others"
where = f"tissue that gets {100 * sparing:.3g}% of the dose"
if organ:
    where = plain(organ["name"])
notes = []
if dvh and not schedule:
    notes.append(
        "No `schedule` was given, so the plan's course is a guess."
    )
if later:
    notes.append(
        f"Day {last_day} gives the TCP once every treatment is over."
    )
if averaged:
    patients = [
        f"{digits(averaged[name])} for {plain(name)}" for name in courses
    ]
    notes.append(
        f"""Averaged over patients, with a spread of {alpha_spread:.0%} in α,
        the final TCP is {", ".join(patients)}."""
    )
else:
    notes.append(
        "`alpha_spread` is not used; Chapter 9 averages a plan over patients."
    )
say(
    f"""The TCPs are for one tumour, and for {dosing}. The dose to spare is
    for a TCP of {target:g}, and is negative where dose is lacking. BEDs are
    in Gy, for {where}, with α/β = {num(organ_alpha_beta)} Gy.""",
    *notes,
    quote="comparison_key",
    **numbers,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# Three of these courses have nearly the same TCP, and the twice-daily one lags. But they do not
# cost the same: the larger the fractions, the higher the tissue's BED. The table cannot yet say
# which is best.

# %% [markdown]
# ## Step 2: the same cost to normal tissue
#
# We now scale each course, on its own calendar, until the tissue gets the BED that the reference
# course gives it. [The BED](#eq-bed) is quadratic in the scale, so `at_bed` has only to
# solve a quadratic equation.
#
# The same call serves for an organ's mean BED. Let bin $i$ hold a share $v_i$ of the volume, and
# get a share $\delta_i$ of each fraction $d$. Then
#
# <a id="eq-mean-bed"></a>
#
# $$
# \text{mean BED} = \Big(\sum_i v_i \delta_i\Big) \sum d\,\Big(1 + \frac{\delta\,d}{r}\Big),
# \qquad \delta = \frac{\sum_i v_i \delta_i^2}{\sum_i v_i \delta_i} .
# $$
#
# This is a fixed multiple of the BED of tissue at an even share $\delta$. So two courses that cost
# that tissue the same also give the organ the same mean BED. Holding the near-maximum equal is a
# different test, with its own $\delta$, and it can give another order. The table shows both. The
# figures hold the mean.


# %%
def share_of_dose(tissue):
    shares = tissue.doses / reference.total_dose
    return (tissue.shares @ shares**2) / (tissue.shares @ shares)


def at_same_cost(course, tissue=tissue, r=organ_alpha_beta):
    delta = share_of_dose(tissue)
    with own_example():  # a very large fraction is no slip here
        limit = reference.scaled(delta).bed(r, tumour.half_time)
        return course.at_bed(limit, r, delta, tumour.half_time)


fair = {}  # for each measure of cost, each course and its log TCP
for heading, part in tissues.items():
    scaled = [at_same_cost(course, part) for course in courses.values()]
    fair[heading] = scaled, [log_tcp(course) for course in scaled]

# %% jupyter={"source_hidden": true} tags=["remove-input"]
columns = {"course": names}
for heading, (scaled, logs) in fair.items():
    columns[f"Gy at the same {heading}"] = [
        f"{x.total_dose:.1f}" for x in scaled
    ]
    columns[f"TCP at the same {heading}"] = [digits(log) for log in logs]
table(columns)

fair_courses, fair_logs = fair[measure]
numbers = {}
for name, key in keys[1:]:
    place = list(courses).index(name)
    numbers[key.format("same_bed_dose")] = fair_courses[place].total_dose
    numbers[key.format("same_bed_tcp")] = math.exp(fair_logs[place])
held = [
    f"the {heading} is held at {cost(reference, part):.1f} Gy "
    rf"($\delta$ = {share_of_dose(part):.2f})"
    for heading, part in tissues.items()
]
say(f"For {where}, {', or else '.join(held)}.", **numbers)

# %% [markdown]
# The figure shows both steps at once. Turning a course's dose up or down moves it along its curve.
# A course whose curve lies further to the left buys the same TCP at a lower cost.

# %%
around = [0.3, 0.5, 0.6, 0.65, 0.7, *np.linspace(0.74, 1.06, 23), 1.2]
curves = {}
for (name, course), fairly in zip(
    courses.items(), fair[measure][0], strict=True
):
    centre = needed[name] if 0 < needed[name] < 1e3 else course.total_dose
    rise = centre * np.array(around)
    totals = np.union1d(rise, [course.total_dose, fairly.total_dose])
    with own_example():
        scaled = [course.scaled(x / course.total_dose) for x in totals]
    curves[name] = [(cost(x), np.exp(log_tcp(x))) for x in scaled]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
COLOURS = [plots.RED, plots.BLUE, plots.GREEN, plots.INK, plots.PURPLE]
DASHES = ["-", "--", "-.", ":"]
letters = dict(zip(courses, ascii_uppercase, strict=False))
marks = {}
for i, name in enumerate(courses):
    marker = "osD^vPX"[i % 7]
    marks[name] = {"color": COLOURS[i % 5], "marker": marker, "ms": 6.5}
labels = {
    name: f"{letters[name]}: {plots.literal(name)}" for name in courses
}

_, ax = plt.subplots(figsize=(6.8, 4.2))
data = {"course": [], f"{measure} (Gy)": [], "final TCP": []}
tabled = []
for i, (name, course) in enumerate(courses.items()):
    beds, tcps = np.transpose(curves[name])
    prescribed = abs(beds - cost(course)).argmin()
    line = {"ls": DASHES[i % 4], "lw": 1.6, "markevery": [prescribed]}
    ax.plot(beds, tcps, label=labels[name], **line, **marks[name])
    tabled.append(len(data["course"]) + prescribed)
    data["course"] += [name] * len(beds)
    data[f"{measure} (Gy)"] += list(beds)
    data["final TCP"] += list(tcps.round(6))
ax.axvline(cost(reference), color=plots.GREY, lw=1, zorder=0)
in_view = [
    bed
    for curve in curves.values()
    for bed, tcp in curve
    if 1e-3 < tcp < 0.99
]
in_view += [cost(course) for course in courses.values()]
ax.set_xlim(0.95 * min(in_view), 1.03 * max(in_view))
ax.set(xlabel=f"cost, as {measure} (Gy)")
ax.set(ylabel="final TCP", ylim=(-0.03, 1.04))
plots.legend_above(ax)
show(
    "tcp_by_cost",
    caption=f"""The TCP of each course against its cost to {where}, as all
    its fractions are scaled. A marker shows the course as prescribed, which
    is step 1. The grey line is the cost of the reference course, and the
    curves cross it at the TCPs of step 2. {tumour}""",
    alt="An S-shaped curve of TCP against normal-tissue BED for each course.",
    data=data,
    rows=tabled,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# At the same cost the order changes. The five large fractions, which matched the standard course,
# fall to last place, and the twice-daily course rises to second. Yet the curves are close: a few
# per cent more dose would make up any of these gaps.

# %% [markdown]
# ## Step 3: how many fractions?
#
# ### The classical answer, for one kind of cell
#
# Give $N$ equal fractions of $d$ gray, with a total of $D = Nd$, and hold the tissue's BED at $B$:
#
# <a id="eq-fraction-size"></a>
#
# $$
# N \delta d\,\Big(1 + \frac{\delta d}{r}\Big) = B, \qquad\text{so}\qquad
# d = \frac{r}{2\delta}\Big(\sqrt{1 + \frac{4B}{N r}} - 1\Big) .
# $$
#
# The more fractions, the larger the total that is allowed. A tumour cell survives with probability
# $e^{-E}$, where $E = \alpha D + \beta N d^2$. Use the first equation to remove $N d^2$:
#
# <a id="eq-effect"></a>
#
# $$
# E = \frac{\beta r B}{\delta^2} + \alpha D\,\Big(1 - \frac{r}{\delta\,\alpha/\beta}\Big) .
# $$
#
# Only $D$ depends on $N$, so the sign of the bracket decides. **Without growth, many small
# fractions are best if $r < \delta\,\alpha/\beta$, and a single large one otherwise.** Good
# sparing, which means a small $\delta$, thus favours large fractions.
#
# Growth puts a price on time. With one fraction a day and a growth rate $\rho$, the mean number of
# survivors is proportional to $e^{\rho N - E}$. It is least where $dE/dN = \rho$. If the bracket is
# positive, that is at
#
# <a id="eq-best-n"></a>
#
# $$
# N = \frac{2B}{r}\Big(\frac{\rho + K}{\sqrt{\rho\,(\rho + 2K)}} - 1\Big), \qquad
# K = \frac{\alpha r}{2\delta}\Big(1 - \frac{r}{\delta\,\alpha/\beta}\Big) .
# $$
#
# So faster growth favours a shorter course, as
# [Bortfeld et al. (2015)](../book/references.md#bortfeld2015) also found. Our model has one kind of
# cell if $f = 1$ and none starts quiescent, and then $\rho = \mu$. We test the formula on a fixed
# example of $10^7$ such cells, by trying every $N$ with the exact TCP.

# %%
alpha, beta, r, delta = 0.3, 0.03, 3, 0.7
B = tc.Schedule.regular(30, 2 * delta).bed(r)
K = alpha * r / (2 * delta) * (1 - r / (delta * alpha / beta))

daily = []
for N in range(1, 81):
    course = tc.Schedule.regular(N, 1, weekdays_only=False)
    lq = tc.Sensitivity(alpha, beta, alpha, beta)
    daily.append(tc.Radiation(course.at_bed(B, r, delta), lq))

doubling_times, by_formula, by_tcp = [2, 5, 10, 20], [], []
for rho in np.log(2) / doubling_times:
    N = 2 * B / r * ((rho + K) / np.sqrt(rho * (rho + 2 * K)) - 1)
    by_formula.append(N)
    one_kind = tc.Model(mu=rho, gamma=0, f=1, death_a=0, death_q=0)
    logs = [tc.log_tcp(one_kind, x.schedule.end, 1e7, 0, x) for x in daily]
    by_tcp.append(1 + np.argmax(logs))

table(
    {
        "doubling time (days)": doubling_times,
        "best $N$, by the formula": np.round(by_formula, 2),
        "best $N$, by the exact TCP": by_tcp,
    }
)

# %% [markdown]
# The two agree closely. They need not agree exactly, since the formula counts surviving cells and
# the TCP depends on surviving lineages, each of which may hold several cells.
#
# ### What quiescent cells and repopulation change
#
# With two kinds of cell there is no one $\alpha/\beta$, and time has two effects. Survivors divide,
# which favours a short course. Quiescent cells also wake, which favours a long one if active cells
# are the easier to kill. So we compute the TCP for each $N$, on weekdays and at the cost of step 2.
#
# For contrast we try four versions of the tumour. In the first, cells neither divide nor wake, so
# [the classical rule](#eq-effect) holds for each kind. The second has no repopulation. The third
# has that of Chapter 6, and the fourth has its faster division alone.

# %%
steady = replace(tumour, repopulation=None)
still = replace(steady, model=replace(steady.model, mu=0, gamma=0))
change = tumour.repopulating().repopulation
division = tc.Repopulation(change.day, mu=change.mu or mu)
cases = {
    "no division or waking": still,
    "without repopulation": steady,
    "with repopulation": replace(tumour, repopulation=change),
    "faster division alone": replace(tumour, repopulation=division),
}
own = "with repopulation" if tumour.repopulation else "without repopulation"

by_number = {}  # log TCP, as [case][N]
for label, case in cases.items():
    tried = range(1, 61) if label == own else [1, 2, 3, *range(5, 61, 5)]
    weekdays = [at_same_cost(tc.Schedule.regular(N, 1)) for N in tried]
    by_number[label] = {len(x): log_tcp(x, case) for x in weekdays}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, (left, right) = plt.subplots(1, 2, figsize=(7.4, 3.9))
data = {"tumour": [], "fractions": [], "ln TCP": []}
tabled = []
for (label, curve), dash in zip(
    by_number.items(), (":", "-", "--", "-."), strict=True
):
    fractions, logs = list(curve), np.array(list(curve.values()))
    line = {"ls": dash, "color": plots.GREY, "lw": 1.4}
    if label == own:
        line |= {"color": plots.INK, "lw": 2.2}
    left.plot(fractions, np.exp(logs), label=label, **line)
    right.plot(fractions, (-logs).clip(1e-100, 1e100), **line)
    tabled += [
        len(data["tumour"]) + fractions.index(N) for N in (1, 20, 60)
    ]
    data["tumour"] += [label] * len(curve)
    data["fractions"] += fractions
    data["ln TCP"] += list(logs)
for name, course, log in zip(courses, fair_courses, fair_logs, strict=True):
    left.plot(len(course), math.exp(log), **marks[name])
    right.plot(len(course), np.clip(-log, 1e-100, 1e100), **marks[name])
left.set(
    xlabel="number of fractions", ylabel="final TCP", ylim=(-0.03, 1.04)
)
right.set(xlabel="number of fractions", yscale="log")
right.set(ylabel="−ln TCP (higher up is better)")
low, high = right.get_ylim()
right.set_ylim(
    max(high, 3 * math.sqrt(low * high)),
    min(low, math.sqrt(low * high) / 4),
)
right.yaxis.set_major_formatter(lambda value, _: num(value))
if high < 100 * low:
    right.yaxis.get_major_locator().set_params(subs=(1, 2, 5))
right.minorticks_off()
plots.legend_above(left)
show(
    "tcp_by_fractions",
    caption=f"""The TCP of equal weekday fractions, all at the same {measure}.
    The black curve is this chapter's tumour, and the markers are the courses
    of step 2, each on its own calendar. The right panel shows the same as
    −ln TCP, about the number of lineages left, which tells TCPs apart near 0
    and 1. {"Your" if tumour.repopulation else "The illustrative"}
    repopulation runs {new_rates(change)}.""",
    alt="Two plots of control against the number of fractions, for four kinds of growth.",
    data=data,
    rows=tabled,
)
curve = by_number[own]
best = max(curve, key=curve.get)
say(
    f"""We tried from 1 to {max(curve)} fractions. Within that range, this
    tumour's TCP is highest with {best}, where it is {digits(curve[best])}.""",
    comparison_best_fractions=best,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The resistant, quiescent cells decide control, and their $\alpha/\beta$ is just below the
# tissue's. So if they stay as they are, the classical rule holds and one fraction is best. Waking
# reverses that, because a long course lets them become sensitive.
#
# Repopulation cuts both ways. Faster division alone takes back much of that gain, and gives the
# curve a peak, as in the classical formula. But Chapter 6's repopulation also wakes cells faster
# and keeps their daughters active, and for this tumour that more than makes up for the growth.

# %% [markdown]
# ## Step 4: how far to trust it
#
# No one knows these inputs for a given patient. We divide each in turn by a stated factor, multiply
# it by the same, and repeat steps 1 and 2. The factors are our choice, and **are not confidence
# limits**. They are not extreme: the two values of $\alpha$ that the paper takes from two cell
# lines differ threefold, and clinical estimates of $\alpha/\beta$ vary widely ([van Leeuwen et al.,
# 2018](../book/references.md#vanleeuwen2018)). An input that is 0 or unset stays so, and $f$ stops
# at 1. Several inputs that were wrong together could move the TCP further.

# %%
changes = {"no change": (tumour, organ_alpha_beta)}
for name, (lower, higher) in tumour.variants().items():
    changes[f"{name} ÷ {UNCERTAINTY[name]}"] = lower, organ_alpha_beta
    changes[f"{name} × {UNCERTAINTY[name]}"] = higher, organ_alpha_beta
changes["organ_alpha_beta ÷ 1.5"] = tumour, organ_alpha_beta / 1.5
changes["organ_alpha_beta × 1.5"] = tumour, organ_alpha_beta * 1.5

moved, moved_fair = [], []  # log TCP, as [change][course]
for case, ratio in changes.values():
    moved.append([log_tcp(course, case) for course in courses.values()])
    scaled = [at_same_cost(course, r=ratio) for course in courses.values()]
    moved_fair.append([log_tcp(course, case) for course in scaled])


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def places(logs):
    """The courses from best to worst, in groups that tie."""
    rounded = dict(
        zip(courses, (float(f"{log:.6g}") for log in logs), strict=True)
    )
    levels = sorted(set(rounded.values()), reverse=True)
    return [
        [name for name in courses if rounded[name] == x] for x in levels
    ]


def order(logs, words=letters, tie="=", then=" "):
    return then.join(
        tie.join(words[name] for name in tied) for tied in places(logs)
    )


panels = {"as prescribed": moved, f"at the same {measure}": moved_fair}
figure, axes = plt.subplots(1, 2, figsize=(7.4, 1.6 + 0.24 * len(changes)))
rows = np.arange(len(changes))
data = {"change": list(changes)}
for ax, (title, logs) in zip(axes, panels.items(), strict=True):
    for i, name in enumerate(courses):
        tcps = np.exp(logs)[:, i]
        look = marks[name] | {
            "ms": 5.5,
            "ls": "",
            "mfc": "none",
            "mew": 1.3,
        }
        ax.plot(tcps, rows, label=labels[name], **look)
        data[f"TCP of {letters[name]} {title}"] = tcps.round(6)
    orders = data[f"order {title}"] = [order(row) for row in logs]
    place = {"transform": ax.get_yaxis_transform(), "va": "center"}
    for row, text in enumerate(orders):
        if row == 0 or text != orders[0]:
            ax.text(1.03, row, text, size=9.5, **place)
    for row in rows[1::4]:
        ax.axhspan(row - 0.5, row + 1.5, color=plots.SHADE, alpha=0.5, lw=0)
    ax.set(xlabel="final TCP", xlim=(-0.05, 1.05), xticks=[0, 0.5, 1])
    ax.set_title(title, size=11.5)
    ax.set(ylim=(rows[-1] + 0.5, -0.5), yticks=[])
axes[0].set_yticks(rows, list(changes), size=9.5)
axes[0].tick_params(left=False)
plots.legend_above(axes[0])
show(
    "uncertainty",
    caption="""The TCP of each course when one input is moved. The letters
    beside the top row put the courses in order, best first. Another row has
    letters only if its order differs, which it can even where the markers
    coincide.""",
    alt="Rows of markers that show the TCP of each course after each change of an input.",
    data=data,
    rows=rows.tolist(),
)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
results = []
for i, name in enumerate(courses):
    tcp, reach = (
        math.exp(given[name]),
        span(math.exp(row[i]) for row in moved),
    )
    results.append(f"{plain(name)}: **{printed(tcp)}** (it {reach}).")
words = dict(zip(courses, names, strict=True))
rankings = [
    f"At the same {heading}, the order is {order(logs, words, ' = ', ', then ')}."
    for heading, (_, logs) in fair.items()
]
upsets = [
    sum(places(row) != places(logs[0]) for row in logs)
    for logs in panels.values()
]
say(
    f"""Final TCPs for {"your plan" if dvh else "an even dose"}, each with its
    range when one uncertain input at a time is moved by a stated amount.""",
    *results,
    *rankings,
    f"""Of the {len(changes) - 1} changes of input, {upsets[0]} altered the
    order as prescribed, and {upsets[1]} the order at the same {measure}.""",
    tumour.illustrative(),
    quote="comparison_headline",
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The TCP is at the mercy of the quiescent cells. Their $\alpha$, their $\beta$ and their number
# each take it from near 0 to near 1. As prescribed, the courses are so close that most changes
# reorder them. At the same cost the order is steadier, but the tissue's $\alpha/\beta$ alone can
# take the five large fractions from last place to first.

# %% [markdown]
# Three doubts remain that no change of an input can show.
#
# - **The model has overrated a shorter course.** Fitted to trials in the head and neck, it promised
#   far more from a shortened course than a further trial found. See [Chapter 8](trials.ipynb).
# - **Early reactions are left out.** The skin and the linings of the mouth and gut react within
#   weeks, and need time to regrow. They limit how short a course can be, and this BED does not see
#   them. Nor is a BED a chance of injury: we hold it equal, and do not say that it is safe.
# - **The LQ formula is disputed for large fractions.**
#   [Brenner (2008)](../book/references.md#brenner2008) finds it reasonably well validated up to
#   about 10 Gy a fraction. [Kirkpatrick et al. (2008)](../book/references.md#kirkpatrick2008) argue
#   that it fails at the doses of radiosurgery. Both the TCP and the BED rest on it.
#
# ## Published courses, in BED and EQD2
#
# Clinics often quote a course as its **EQD2**, the total in 2 Gy fractions that has the same BED:
#
# <a id="eq-eqd2"></a>
#
# $$
# \text{EQD2} = \frac{\text{BED}}{1 + 2\,\text{Gy}/(\alpha/\beta)} .
# $$
#
# The table gives it for the arms of five randomised trials. Two were in the head and neck: RTOG
# 9003 ([Fu et al., 2000](../book/references.md#fu2000)) and CHART
# ([Saunders et al., 2010](../book/references.md#saunders2010)). Two were in the prostate: CHHiP
# ([Dearnaley et al., 2016](../book/references.md#dearnaley2016)) and HYPO-RT-PC
# ([Widmark et al., 2019](../book/references.md#widmark2019)). FAST-Forward
# ([Murray Brunt et al., 2020](../book/references.md#murraybrunt2020)) treated the breast after
# surgery, which leaves far fewer cells. The doses are the trials' own. The calendars are idealised,
# with a Monday start and six hours between fractions on one day. One tumour is no ranking of
# trials that were designed for different cancers.

# %%
listed = []
for name, course in (courses | tc.published_schedules()).items():
    bed = course.bed(alpha_beta, tumour.half_time)
    eqd2 = course.eqd2(alpha_beta, tumour.half_time)
    late_eqd2 = course.eqd2(organ_alpha_beta, tumour.half_time)
    d50 = tumour.dose_for(0.5, course)
    listed.append((name, course, bed, eqd2, late_eqd2, d50))
even = [tumour.log_tcp(course) for _, course, *_ in listed]

# %% jupyter={"source_hidden": true} tags=["remove-input"]
titles, schedules, *doses = zip(*listed, strict=True)
columns = {
    "course": [plain(name) for name in titles],
    "Gy in N": [f"{x.total_dose:.4g} in {len(x)}" for x in schedules],
    "last day": [num(x.end) for x in schedules],
}
for heading, values in zip(
    ("BED", "EQD2", "late EQD2", "$D_{50}$"), doses, strict=True
):
    columns[heading] = [
        f"{x:.1f}" if x < np.inf else "none" for x in values
    ]
table(columns | {"final TCP": [digits(log) for log in even]})
say(
    f"""Every column is for the whole dose, given evenly, and doses are in Gy.
    BED and EQD2 are at α/β = {num(alpha_beta)} Gy, and the late EQD2 at
    {num(organ_alpha_beta)} Gy. $D_{{50}}$ is the total that gives a TCP of
    0.5 on the same calendar."""
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# The hyperfractionated arm of RTOG 9003 has a higher EQD2 than the short arm of HYPO-RT-PC, and yet
# a lower TCP. The usual $\alpha/\beta$ for a tumour is wrong for this one, whose quiescent cells
# have about the tissue's value. In the late EQD2 the two arms change places. Even that is only a
# guide, since it knows nothing of the time that a course leaves for division and waking.

# %% [markdown]
# ## What to take away
#
# - To try a plan with another course, rescale it. To compare courses, hold the BED of
#   late-reacting tissue equal, and say which BED.
# - For one kind of cell, many small fractions win if $r < \delta\,\alpha/\beta$, and growth limits
#   how many. Waking and repopulation can each overturn that answer.
# - A TCP, and even the order of two courses, is only as sure as the sensitivity of the cells that
#   are hardest to kill.
#
# ## Exercises
#
# **Exercise 1.** A better plan spares the tissue more. Repeat step 2 for tissue at an even share
# $\delta$ of 1, 0.7 and 0.4. Which courses gain on the reference course, and why?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
columns = {"course": names}
for share in (1, 0.7, 0.4):
    spared = tc.DVH([share * reference.total_dose])
    scaled = [at_same_cost(course, spared) for course in courses.values()]
    columns[rf"TCP, $\delta$ = {share}"] = [
        digits(log_tcp(x)) for x in scaled
    ]
table(columns)
say(
    r"""Those with larger fractions than it has. In spared tissue every
    fraction is small, so the $\beta$ term matters less there, while in the
    tumour it matters as much as before."""
)

# %% [markdown]
# **Exercise 2.** An implant gives 60 Gy evenly over six days. Find its BED at $\alpha/\beta$ = 3
# Gy, with no repair and with a half-time of 1.5 hours. With that repair, what dose from the implant
# costs as much as 35 fractions of 2 Gy?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
implant, hours = tc.Schedule(days=[0], doses=[60], durations=[6]), 1.5
limit = tc.Schedule.regular(35, 2).bed(3, hours / 24)
matched = implant.at_bed(limit, 3, repair_half_time=hours / 24)
say(
    f"""The BED is {implant.bed(3):,.0f} Gy with no repair, and
    {implant.bed(3, hours / 24):.1f} Gy with it, since most injuries are
    mended before a second one comes. The implant may give
    {matched.total_dose:.1f} Gy."""
)
