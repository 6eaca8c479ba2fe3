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
# # Comparing courses fairly
#
# The paper opens with the reason for computing a TCP: to compare treatments, and to cure while
# sparing normal tissue. More dose always raises the TCP, so a TCP alone cannot say that one course
# is better than another. We must also count what each costs the tissue around the tumour.
#
# We set the courses side by side, scale them to the same cost, ask how many fractions spend that
# cost best, and see how much of the answer survives a change in the inputs. To ask about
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
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_book import plots
from tcp_book.chapter import (
    FigureData,
    listed,
    num,
    plain,
    printed,
    read_parameters,
    say,
    show,
    table,
)  # fmt: skip
from tcp_book.course import UNCERTAINTY, own_example, span, three_tumours

given = read_parameters(
    schedule=schedule, compare=compare, dvh=dvh, structure=structure, organ=organ,
    sparing=sparing, organ_alpha_beta=organ_alpha_beta, mu=mu, gamma=gamma, f=f,
    course_n_a=course_n_a, course_n_q=course_n_q, cell_density=cell_density,
    course_death_a=course_death_a, course_death_q=course_death_q, drug=drug,
    alpha_a=alpha_a, beta_a=beta_a, alpha_q=alpha_q, beta_q=beta_q,
    alpha_spread=alpha_spread, alpha_beta=alpha_beta, repair_half_time=repair_half_time,
    repopulation_day=repopulation_day, repopulation_mu=repopulation_mu,
    repopulation_gamma=repopulation_gamma, repopulation_f=repopulation_f, target=target,
)  # fmt: skip
target, organ_alpha_beta = given.target, given.organ_alpha_beta

# %% [markdown]
# ## Step 1: the courses side by side
#
# The tumour is that of [Chapter 6](schedules.ipynb), and the first course is the *reference
# course*. A plan is made for that one course. To try it with another, we multiply every dose in
# its histogram by the ratio of the two totals, and [Chapter 9](uneven_dose.ipynb) gives the TCP.
# An even dose is a plan with one bin.
#
# If cells also die of a drug or of other causes, the TCP goes on rising after a course, and on any
# one day two courses can stand in the wrong order. So we compare the *eventual* TCP, the chance
# that control ever comes. With no such deaths it is the final TCP, at the last fraction.

# %%
tumour, reference = given.tumour, given.course
examples = "68x1.2 twice a day", "20x3", "5x7.25"
others = given.compare or {x: tc.Schedule.parse(x) for x in examples}
courses = {given.course_name: reference} | others
plan = given.dvh or tc.DVH([reference.total_dose])


def rescaled(histogram, course):
    return histogram.scaled(course.total_dose / reference.total_dose)


def log_tcp(course, case=tumour, spread=0, day=math.inf):
    return case.log_tcp(course, rescaled(plan, course), spread, day)


# %% [markdown]
# Two TCPs may both round to 1. So we also find the total dose that would just reach the target
# TCP on each calendar. What the course gives beyond that is its **dose to spare**.


# %%
def to_spare(course, day=math.inf):
    needed = tumour.dose_for(target, course, rescaled(plan, course), day)
    return course.total_dose - needed


# %% [markdown]
# Now for the cost. The dose is usually limited by *late-reacting* tissue, such as lung or spinal
# cord, whose injuries appear after months or years. Total dose is a poor measure of its injury,
# because the $\beta$ term of [the LQ formula](schedules.ipynb#eq-lq) makes large fractions do more
# for each gray. After separate fractions of $d$ gray, a cell survives with probability
# $e^{-\alpha\,\text{BED}}$, where the **biologically effective dose** (BED) is
#
# <a id="eq-bed"></a>
#
# $$
# \text{BED} = \sum d\,\Big(1 + \frac{d}{\alpha/\beta}\Big) .
# $$
#
# We write $r$ for the tissue's $\alpha/\beta$. It is usually taken to be 3 Gy, against 10 Gy for
# many tumours. With a repair half-time, the library's BED counts repair as
# [the hazard](schedules.ipynb#eq-hazard) does, and gives the tissue the tumour's half-time.
#
# An organ gets an uneven dose, so each bin of its histogram has its own BED. The *mean BED*, over
# its volume, suits an organ such as the lung, whose parts work side by side. The BED at $D_{2\%}$,
# the dose that its hottest 2% reaches, suits one such as the spinal cord, which fails if any part
# does. Where no organ is given, the tissue gets an even share $\delta$ of the course's dose.

# %%
tissues = {"tissue BED": tc.DVH([given.sparing * reference.total_dose])}
if given.organ:
    doses, shares = given.organ.doses, given.organ.shares
    d2 = np.quantile(doses, 0.98, weights=shares, method="inverted_cdf")
    d2 = max(d2, 1e-9)  # a dose of 0 could not be scaled
    tissues = {"mean BED": given.organ, "D2% BED": tc.DVH([d2])}
measure, tissue = next(iter(tissues.items()))  # the figures use the first


def cost(course, tissue=tissue):
    doses = rescaled(tissue, course)
    beds = doses.bed(course, organ_alpha_beta, tumour.half_time)
    return doses.shares @ beds


tcps = {name: math.exp(log_tcp(x)) for name, x in courses.items()}
spare = {name: to_spare(x) for name, x in courses.items()}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
SAME_TCP = 0.001  # a smaller difference tells no two courses apart
dies_later = tumour.drug or tumour.model.death_a or tumour.model.death_q
TCP = "eventual TCP" if dies_later else "final TCP"
where = f"tissue that gets {100 * given.sparing:.3g}% of the dose"
if given.organ:
    where = plain(given.organ_name)


def signed(dose):
    return (
        f"{dose:+.1f}".replace("-", "−")
        if dose > -np.inf
        else "out of reach"
    )


def sizes(schedules):
    return [f"{x.total_dose:.4g} in {len(x)}" for x in schedules]


def ties(schedules, tcps, spare):
    """A sentence on each group of courses that the TCP cannot tell apart."""
    sentences, left = [], list(schedules)
    while left:
        top = max(tcps[name] for name in left)
        tied = [name for name in left if top - tcps[name] < SAME_TCP]
        left = [name for name in left if name not in tied]
        if len(tied) > 1 and all(spare[name] > -np.inf for name in tied):
            shares = [spare[x] / schedules[x].total_dose for x in tied]
            sentences.append(
                f"""The TCP cannot tell {listed(map(plain, tied))} apart. Their doses to spare are
                {listed(signed(spare[name]) for name in tied)} Gy, or
                {listed(f"{signed(100 * share)}%" for share in shares)} of each total."""
            )
        elif len(tied) > 1:
            sentences.append(
                f"The TCP cannot tell {listed(map(plain, tied))} apart."
            )
    return sentences


columns = {
    "course": list(courses),
    "Gy in N": sizes(courses.values()),
    "ends": [f"day {x.end:.4g}" for x in courses.values()],
    TCP: [printed(tcp) for tcp in tcps.values()],
    "patients": [
        printed(math.exp(log_tcp(x, spread=given.alpha_spread)))
        for x in courses.values()
    ],
    "Gy to spare": [signed(dose) for dose in spare.values()],
}
for heading, part in tissues.items():
    columns[heading] = [f"{cost(x, part):.1f}" for x in courses.values()]

# In results.json, a plain "tcp" or "dose" is always for the end of the course.
keys = [(given.course_name, "schedule_{}")]
keys += [(name, f"compared_{{}}_{i}") for i, name in enumerate(others, 1)]
numbers = {}
for name, key in keys:
    course = courses[name]
    numbers[key.format("tcp")] = math.exp(log_tcp(course, day=None))
    numbers[key.format("dose_to_spare")] = (
        to_spare(course, None) if dies_later else spare[name]
    )
    for word, part in zip(
        ("bed", "near_max_bed"), tissues.values(), strict=False
    ):
        numbers[key.format(word)] = cost(course, part)
    if dies_later:
        numbers[key.format("eventual_tcp")] = tcps[name]

dosing = "an even dose"
if given.dvh:
    dosing = "your plan" + f" for {plain(given.structure)}" * bool(
        given.structure
    )
    dosing += ", scaled to each total"
    if not given.schedule:
        dosing += " (its own course was not given, and is a guess)"
say(
    f"""**As prescribed**, for {dosing}. The TCP is one tumour's, and "patients" averages it over
    a spread of {given.alpha_spread:.0%} in α. The dose to spare is for a TCP of {target:g}. BEDs
    are in Gy, for {where}, at α/β = {num(organ_alpha_beta)} Gy.""",
    quote="comparison_key",
    **numbers,
)
table(columns, quote="comparison_table")
if all(spare[name] == x.total_dose for name, x in courses.items()):
    say(
        "This tumour reaches that TCP with no radiation at all.",
        quote="comparison_ties",
    )
elif sentences := ties(courses, tcps, spare):
    say(*sentences, quote="comparison_ties")

# %% [markdown] tags=["remark"]
# *At the default values:*
# Three of these courses have nearly the same TCP, and the twice-daily one lags. But the larger the
# fractions, the higher the tissue's BED, so the table cannot yet say which is best.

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
# \begin{gathered}
# \text{mean BED} = c \sum d\,\Big(1 + \frac{\delta\,d}{r}\Big), \\
# c = \sum_i v_i \delta_i, \quad \delta = \frac{1}{c} \sum_i v_i \delta_i^2 .
# \end{gathered}
# $$
#
# This is a fixed multiple of the BED of tissue at an even share $\delta$. So two courses that cost
# that tissue the same also give the organ the same mean BED. Given an organ, we also hold its BED
# at $D_{2\%}$ equal, which has its own $\delta$ and can give another order.


# %%
def at_same_cost(course, tissue=tissue, r=organ_alpha_beta):
    shares = tissue.doses / reference.total_dose
    delta = (tissue.shares @ shares**2) / (tissue.shares @ shares)
    with own_example():  # a very large fraction is no slip here
        limit = reference.scaled(delta).bed(r, tumour.half_time)
        return course.at_bed(limit, r, delta, tumour.half_time)


fair = {name: at_same_cost(course) for name, course in courses.items()}

# %% jupyter={"source_hidden": true} tags=["hide-input"]
numbers = {}
for name, key in keys[1:]:
    numbers[key.format("same_bed_dose")] = fair[name].total_dose
    numbers[key.format("same_bed_tcp")] = math.exp(
        log_tcp(fair[name], day=None)
    )
for i, (heading, part) in enumerate(tissues.items()):
    scaled = {name: at_same_cost(x, part) for name, x in courses.items()}
    fair_tcps = {name: math.exp(log_tcp(x)) for name, x in scaled.items()}
    # The dose that is needed depends on the calendar alone.
    added = {
        name: scaled[name].total_dose - courses[name].total_dose
        for name in courses
    }
    fair_spare = {name: spare[name] + added[name] for name in courses}
    say(
        f"""**At equal cost**, with each course scaled to a {heading} of
        {cost(reference, part):.1f} Gy.""",
        quote=f"comparison_cost_{i}",
        **numbers,
    )
    columns = {
        "course": list(courses),
        "Gy in N": sizes(scaled.values()),
        "Gy added": [signed(round(dose, 6) + 0) for dose in added.values()],
        TCP: [printed(tcp) for tcp in fair_tcps.values()],
        "Gy to spare": [signed(dose) for dose in fair_spare.values()],
    }
    table(columns, quote=f"comparison_table_{i}")
    if sentences := ties(scaled, fair_tcps, fair_spare):
        say(*sentences, quote=f"comparison_ties_{i}")

# %% [markdown]
# The figure shows both steps at once. Turning a course's dose up or down moves it along its curve.
# A course whose curve lies further to the left buys the same TCP at a lower cost.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
AROUND = np.array(
    [0.3, 0.5, 0.6, 0.65, 0.7, *np.linspace(0.74, 1.06, 23), 1.2]
)
_, ax = plt.subplots(figsize=(6.8, 4.2))
data, in_view = FigureData("course", f"{measure} (Gy)", TCP), []
for i, (name, course) in enumerate(courses.items()):
    needed = course.total_dose - spare[name]
    rise = AROUND * (needed if 0 < needed < 1e3 else course.total_dose)
    totals = np.union1d(rise, [course.total_dose, fair[name].total_dose])
    with own_example():
        scaled = [course.scaled(x / course.total_dose) for x in totals]
    beds, curve = np.transpose(
        [(cost(x), math.exp(log_tcp(x))) for x in scaled]
    )
    marked = [np.searchsorted(totals, course.total_dose)]
    style = plots.series_style(i) | {"lw": 1.6, "markevery": marked}
    ax.plot(beds, curve, label=plots.literal(name), **style)
    data.add(name, beds, curve.round(6), shown=marked)
    in_view += [cost(course), *beds[(curve > 1e-3) & (curve < 0.99)]]
ax.axvline(cost(reference), color=plots.GREY, lw=1, zorder=0)
ax.set(xlabel=f"cost, as {measure} (Gy)", ylabel=TCP, ylim=(-0.03, 1.04))
ax.set_xlim(0.95 * min(in_view), 1.03 * max(in_view))
plots.legend_above(ax)
show(
    "tcp_by_cost",
    caption=f"""The TCP of each course against its cost to {where}. A marker shows the course as
    prescribed, and the grey line is the equal cost of step 2. {tumour}""",
    alt="An S-shaped curve of TCP against normal-tissue BED for each course.",
    data=data,
)

# %% [markdown] tags=["remark"]
# *At the default values:*
# At the same cost the five large fractions fall to last place, and the twice-daily course rises to
# second. Yet a few per cent more dose would make up any of these gaps.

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
# \begin{gathered}
# N \delta d\,\Big(1 + \frac{\delta d}{r}\Big) = B, \quad\text{so} \\
# d = \frac{r}{2\delta}\Big(\sqrt{1 + \frac{4B}{N r}} - 1\Big) .
# \end{gathered}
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
# Growth puts a price on time. With one fraction a day and a growth rate $\lambda$, the mean number
# of survivors is proportional to $e^{\lambda N - E}$. It is least where $dE/dN = \lambda$. If the
# bracket is positive, that is at
#
# <a id="eq-best-n"></a>
#
# $$
# \begin{gathered}
# N = \frac{2B}{r}\Big(\frac{\lambda + K}{\sqrt{\lambda\,(\lambda + 2K)}} - 1\Big), \\
# K = \frac{\alpha r}{2\delta}\Big(1 - \frac{r}{\delta\,\alpha/\beta}\Big) .
# \end{gathered}
# $$
#
# So faster growth favours a shorter course, as
# [Bortfeld et al. (2015)](../book/references.md#bortfeld2015) also found. Our model has one kind of
# cell if $f = 1$ and none starts quiescent, and then $\lambda = \mu$. We test the formula on $10^7$
# such cells, by trying every $N$ with the exact TCP.

# %%
alpha, beta, r, delta = 0.3, 0.03, 3, 0.7
B = tc.Schedule.regular(30, 2 * delta).bed(r)
K = alpha * r / (2 * delta) * (1 - r / (delta * alpha / beta))

lq, daily = tc.Sensitivity(alpha, beta, alpha, beta), []
for N in range(1, 81):
    course = tc.Schedule.regular(N, 1, weekdays_only=False)
    daily.append(tc.Radiation(course.at_bed(B, r, delta), lq))

doubling_times, by_formula, by_tcp = [2, 5, 10, 20], [], []
for growth in np.log(2) / doubling_times:
    root = np.sqrt(growth * (growth + 2 * K))
    by_formula.append(2 * B / r * ((growth + K) / root - 1))
    one_kind = tc.Model(mu=growth, gamma=0, f=1, death_a=0, death_q=0)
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
# The two need not agree exactly, since the formula counts surviving cells and the TCP depends on
# surviving lineages, each of which may hold several cells.
#
# ### What quiescent cells and repopulation change
#
# With two kinds of cell there is no one $\alpha/\beta$, and time has two effects. Survivors divide,
# which favours a short course. Quiescent cells also wake, which favours a long one if active cells
# are the easier to kill. So we compute the TCP for each $N$, on weekdays and at the cost of step 2.
# For contrast we also stop all division and waking, which restores
# [the classical rule](#eq-effect) for each kind.


# %%
def at_rest(case):
    still = replace(case.model, mu=0, gamma=0)
    return replace(case, model=still, repopulation=None)


fractions = np.arange(1, 61)
weekdays = [at_same_cost(tc.Schedule.regular(N, 1)) for N in fractions]
cases = {"this tumour": tumour, "no division or waking": at_rest(tumour)}
by_number = {}
for label, case in cases.items():
    by_number[label] = np.array([log_tcp(x, case) for x in weekdays])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
_, ax = plt.subplots(figsize=(6.8, 4.4))
data = FigureData("tumour", "fractions", "ln TCP")
looks = [{"color": plots.INK, "lw": 2.2}, {"color": plots.GREY, "ls": "--"}]
for (label, logs), look in zip(by_number.items(), looks, strict=True):
    ax.plot(fractions, (-logs).clip(1e-100, 1e100), label=label, **look)
    data.add(label, fractions, logs, shown=[0, 4, 19, 59])
for i, (name, course) in enumerate(fair.items()):
    style = plots.series_style(i) | {"ls": "", "label": plots.literal(name)}
    ax.plot(len(course), np.clip(-log_tcp(course), 1e-100, 1e100), **style)
ax.set(xlabel="number of fractions", yscale="log")
ax.set(ylabel="−ln TCP (higher up is better)")
low, high = ax.get_ylim()
middle = math.sqrt(low * high)
ax.set_ylim(max(high, 4 * middle), min(low, middle / 4))
ax.yaxis.set_major_formatter(lambda value, _: num(value))
if high < 100 * low:
    ax.yaxis.get_major_locator().set_params(subs=(1, 2, 5))
ax.minorticks_off()
plots.legend_above(ax)
show(
    "tcp_by_fractions",
    caption=f"""Equal weekday fractions, all at the same {measure}. The markers are the courses of
    step 2, each on its own calendar. The axis shows −ln TCP, about the number of lineages left,
    which tells TCPs apart near 0 and 1.""",
    alt="Control against the number of fractions, with and without division and waking.",
    data=data,
)
logs = by_number["this tumour"]
say(
    f"""From 1 to {fractions[-1]} fractions, this tumour's TCP {span(np.exp(logs))}.""",
    f"It is highest with {fractions[logs.argmax()]}."
    * bool(logs.min() < logs.max()),
    comparison_best_fractions=fractions[logs.argmax()],
)

# %% [markdown]
# The answer belongs to the tumour. The table gives the best $N$ of 1, 5, 10 … 60 for the book's
# three, the paper's and the two that [Chapter 8](trials.ipynb) fits. Each is at the cost of its
# standard course, with $\delta = 1$ and $r = 3$ Gy.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
three, some = three_tumours(), [1, *range(5, 61, 5)]
rows = []
for title, (case, standard, spread) in three.items():
    limit = standard.bed(3)
    tried = [tc.Schedule.regular(N, 1).at_bed(limit, 3) for N in some]
    ratio = case.sensitivity.alpha_q / case.sensitivity.beta_q
    rows.append([title, num(ratio, 2)])
    for version, width in [(at_rest(case), 0), (case, 0), (case, spread)]:
        logs = [version.log_tcp(x, spread=width) for x in tried]
        rows[-1].append(some[np.argmax(logs)])
headings = ["tumour", r"quiescent $\alpha/\beta$ (Gy)"]
headings += ["no division or waking", "as it is", "over patients"]
table(dict(zip(headings, zip(*rows, strict=True), strict=True)))

# %% [markdown]
# In the paper's tumour the quiescent cells decide control, and their $\alpha/\beta$ is below $r$.
# At rest one fraction is best, and waking reverses that. In the head and neck, repopulation makes
# a long course lose. One prostate tumour favours many fractions, but its patients as a group
# favour few, since those who fail have a small $\alpha$, and so a small $\alpha/\beta$.
#
# ## Step 4: how far to trust it
#
# No one knows these inputs for a given patient. We divide each in turn by a stated factor, multiply
# it by the same, and repeat step 2. The factors are our choice, and **are not confidence
# limits**. They are not extreme: the two values of $\alpha$ that the paper takes from two cell
# lines differ threefold, and clinical estimates of $\alpha/\beta$ vary widely ([van Leeuwen et al.,
# 2018](../book/references.md#vanleeuwen2018)). An input that is 0 or unset stays so, and $f$ stops
# at 1. Several inputs that were wrong together could move the TCP further.

# %%
moved = {}  # for each input, log TCP as [lowered or raised][course]
for name, pair in tumour.variants().items():
    moved[name] = [
        [log_tcp(x, case) for x in fair.values()] for case in pair
    ]

moved["organ_alpha_beta"] = []
for ratio in (organ_alpha_beta / 1.5, organ_alpha_beta * 1.5):
    scaled = [at_same_cost(x, r=ratio) for x in courses.values()]
    moved["organ_alpha_beta"].append([log_tcp(x) for x in scaled])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
WORDS = {
    "alpha_a": "α of active cells",
    "beta_a": "β of active cells",
    "alpha_q": "α of quiescent cells",
    "beta_q": "β of quiescent cells",
    "mu": "division rate",
    "gamma": "waking rate",
    "f": "share of active daughters",
    "course_n_a": "number of active cells",
    "course_n_q": "number of quiescent cells",
    "course_death_a": "other deaths of active cells",
    "course_death_q": "other deaths of quiescent cells",
    "repopulation_day": "day of repopulation",
    "repair_half_time": "half-time of repair",
    "drug": "strength of the drug",
    "organ_alpha_beta": "α/β of the late tissue",
}
SHOWN = 5  # inputs
factors = UNCERTAINTY | {"organ_alpha_beta": 1.5}


def sway(logs):
    """How far an input moves ln(−ln TCP), which still moves where the TCP is near 0 or 1."""
    lowered, raised = np.log(np.negative(logs).clip(1e-100, 1e100))
    return np.max(abs(raised - lowered))


inputs = sorted(moved, key=lambda name: -sway(moved[name]))
unmoved = np.exp([log_tcp(x) for x in fair.values()])
_, ax = plt.subplots(figsize=(6.8, 2.6 + 0.5 * len(courses)))
data = FigureData(
    "input", "factor", "course", "TCP, divided", "TCP, multiplied"
)
for row, name in enumerate(inputs):
    ends = np.exp(moved[name]).round(6)
    shown = range(len(courses) if row < SHOWN else 0)
    data.add(WORDS[name], factors[name], list(courses), *ends, shown=shown)
    for i in shown:
        style, height = (
            plots.series_style(i) | {"ls": "-"},
            row + 0.7 * i / len(courses),
        )
        label = plots.literal(list(courses)[i]) if row == 0 else None
        line = [ends[0, i], unmoved[i], ends[1, i]]
        ax.plot(line, [height] * 3, markevery=[1], label=label, **style)
names = [
    f"{WORDS[name]}\n÷ or × {factors[name]}" for name in inputs[:SHOWN]
]
ax.set_yticks(np.arange(len(names)) + 0.35 * (1 - 1 / len(courses)), names)
ax.tick_params(left=False)
ax.set(xlabel=f"{TCP} at the same {measure}", xlim=(-0.03, 1.03))
ax.invert_yaxis()
plots.legend_above(ax)
show(
    "uncertainty",
    caption=f"""The {len(names)} inputs that matter most, of {len(inputs)}. Each line spans a
    course's TCP as that input is divided and multiplied, and its marker is the TCP of step 2.""",
    alt="For each of a few inputs, a horizontal line for each course that spans its TCP.",
    data=data,
)

trials = np.exp(
    np.concatenate(list(moved.values()))
)  # TCP as [change][course]
chief = max(moved, key=lambda name: sway(np.array(moved[name])[:, 0]))
reverses = np.zeros(len(trials), dtype=bool)
for better, worse in combinations(np.argsort(-unmoved), 2):
    if unmoved[better] - unmoved[worse] >= SAME_TCP:
        reverses |= trials[:, worse] - trials[:, better] >= SAME_TCP
order = f", and {reverses.sum()} of the {len(trials)} moves reverse two courses at equal cost"
say(
    f"""**How far to trust it.** With one uncertain input at a time moved, above all the
    {WORDS[chief]}, the TCP of {plain(given.course_name)}
    {span([unmoved[0], *trials[:, 0]])}{order * bool(np.ptp(unmoved) >= SAME_TCP)}.""",
    tumour.illustrative(),
    quote="comparison_headline",
)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
leading = []
for title, (case, standard, _) in three.items():
    sways = {}
    for name, pair in case.variants().items():
        sways[WORDS[name]] = sway([x.log_tcp(standard) for x in pair])
    leading.append(f"the {max(sways, key=sways.get)} ({title})")
say(
    f"For the three tumours on their standard courses, the leading input is {listed(leading)}."
)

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
# The table gives it for the arms of RTOG 9003 ([Fu et al., 2000](../book/references.md#fu2000)) and
# CHART ([Saunders et al., 2010](../book/references.md#saunders2010)) in the head and neck, CHHiP
# ([Dearnaley et al., 2016](../book/references.md#dearnaley2016)) and HYPO-RT-PC
# ([Widmark et al., 2019](../book/references.md#widmark2019)) in the prostate, and FAST-Forward
# ([Murray Brunt et al., 2020](../book/references.md#murraybrunt2020)) in the breast. The calendars
# are idealised, with a Monday start and six hours between fractions on one day.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
known, repair = courses | tc.published_schedules(), tumour.half_time
table(
    {
        "course": list(known),
        "Gy in N": sizes(known.values()),
        "last day": [num(x.end) for x in known.values()],
        "BED": [
            f"{x.bed(given.alpha_beta, repair):.1f}" for x in known.values()
        ],
        "EQD2": [
            f"{x.eqd2(given.alpha_beta, repair):.1f}"
            for x in known.values()
        ],
        "late EQD2": [
            f"{x.eqd2(organ_alpha_beta, repair):.1f}"
            for x in known.values()
        ],
    }
)
say(
    f"""Each is in Gy, for the whole dose. BED and EQD2 are at α/β = {num(given.alpha_beta)} Gy, and
    the late EQD2 at {num(organ_alpha_beta)} Gy."""
)

# %% [markdown]
# ## What to take away
#
# - To try a plan with another course, rescale it. To compare courses, hold the BED of
#   late-reacting tissue equal, and say which BED.
# - For one kind of cell, many small fractions win if $r < \delta\,\alpha/\beta$, and growth limits
#   how many. Waking overturns that rule for the paper's tumour, and the spread between patients
#   overturns it for the prostate.
# - Of the inputs that we moved, a radiosensitivity matters most for each of the three tumours, but
#   not the same one.
#
# ## Exercises
#
# **Exercise 1.** A better plan spares the tissue more. With fractions that do not interact, find
# the total that 5, 20 and 68 fractions may give at the cost of 35 × 2 Gy, for $r$ = 3 Gy and a
# share $\delta$ of 1, 0.7 and 0.4. Which gain from sparing, and why?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
columns = {"fractions": [5, 20, 68]}
for share in (1, 0.7, 0.4):
    limit = tc.Schedule.regular(35, 2 * share).bed(3)
    allowed = [
        tc.Schedule.regular(N, 1).at_bed(limit, 3, share)
        for N in columns["fractions"]
    ]
    columns[rf"Gy at $\delta$ = {share}"] = [
        f"{x.total_dose:.1f}" for x in allowed
    ]
table(columns)
say(
    r"""Those with fewer than 35 fractions. In spared tissue every fraction is small, so the $\beta$
    term matters less there, and the allowed totals draw nearer to 70 Gy."""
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
