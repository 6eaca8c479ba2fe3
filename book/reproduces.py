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
# # What reproduces
#
# We checked the paper's five figures, and each claim in its text that can be computed.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% jupyter={"source_hidden": true} tags=["parameters", "hide-input"]
seed = 2014  # seed of the simulations (whole number)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq, minimize_scalar

import tcp_core as tc
from tcp_book.chapter import bound, num, read_parameters, say, table

seed = read_parameters(seed=seed).seed

BADGES = {
    True: '<span class="verdict holds">✓ holds</span>',
    False: '<span class="verdict differs">✗ differs</span>',
    None: '<span class="verdict unchecked">? not checked</span>',
}
rows = []


def figure(chapter, name):
    return f"../notebooks/{chapter}.ipynb#fig-{name}"


def row(verdict, *, claim, evidence, paper, found, criterion):
    rows.append([f"[{claim}]({evidence})", paper, found, criterion, BADGES[verdict]])


def show_rows(headings=("Claim and evidence", "The paper", "We find", "Criterion", "Verdict")):
    table(dict(zip(headings, zip(*rows, strict=True), strict=True)))
    rows.clear()


# %% jupyter={"source_hidden": true} tags=["hide-input"]
clinical = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=1.5, death_q=0.4)
low = replace(clinical, death_a=0.08, death_q=0.1)
F_VALUES = [0, 0.5, 0.7, 0.9, 1]
DAYS = np.geomspace(0.01, 1e4, 3001)  # every curve rises within these
DISTINCT = 0.1
holds = {}


def across_f(model):
    return [replace(model, f=f) for f in F_VALUES]


def median(model, n_a=100, n_q=100):
    return tc.time_to_control(model, 0.5, n_a, n_q)


def gap(curves):
    return np.ptp(curves, axis=0).max()


def curves(model, n=100):
    return [tc.tcp(case, DAYS, n, n) for case in across_f(model)]


# The five figures
resting = replace(clinical, gamma=0.05, f=0, death_a=0, death_q=0)
on_a = brentq(lambda x: tc.growth_rate(replace(resting, death_a=x)), 0, 1)
on_q = brentq(lambda x: tc.growth_rate(replace(resting, death_q=x)), 0, 1)
holds["Figure 1"] = np.allclose([on_a, on_q], [0.065, 0.05], 1e-6, 0)

wakings = np.geomspace(0.01, 10, 31)
edges = np.array([tc.critical_mu(x, wakings) for x in across_f(clinical)])
falling = (edges[:-1] > edges[1:]).all()
holds["Figure 2"] = falling and np.allclose(edges[-1], clinical.death_a)

runs = tc.simulate(clinical, 100, 100, 10**5, 24, rng=seed, progress=False)
fine = np.linspace(0, 24, 481)
largest = gap([runs.tcp(fine), tc.tcp(clinical, fine)])
holds["Figure 3"] = largest <= runs.half_width(0.999)

clinical_gap, low_gap = gap(curves(clinical)), gap(curves(low))
holds["Figure 4"] = clinical_gap < DISTINCT
holds["Figure 5"] = low_gap >= DISTINCT


# The long run
def equations_12_and_13(mu, gamma, f, death_a, death_q):
    """The fixed point (a*, q*), coded as the paper prints it."""
    leaving = death_q + gamma
    bracket = f * leaving + (1 - f) * gamma
    c1 = mu * bracket**2 / leaving**2
    c2 = 2 * mu * death_q * (1 - f) * bracket / leaving**2 - (death_a + mu)
    c3 = mu * (1 - f) ** 2 * death_q**2 / leaving**2 + death_a
    a = (-c2 - np.sqrt(c2**2 - 4 * c1 * c3)) / (2 * c1)
    return a, (gamma * a + death_q) / leaving


growing = replace(clinical, death_a=0.03, death_q=0.01)
a, q = equations_12_and_13(**vars(growing))
formula, late = a**100 * q**100, tc.tcp(growing, 1e5)
holds["the long-run formula"] = abs(formula - late) < 1e-6 * late
holds["the growing phase"] = late < 1e-6

tenth = replace(clinical, death_a=0.15, death_q=0.04)
fastest = max(tc.growth_rate(case) for case in across_f(tenth))
holds["the distance from the boundary"] = fastest < 0

linear = np.array([0.487, 0.155]) * 2.75
same_difference = abs(np.ptp(linear) - (1.5 - 0.4)) <= 0.1
holds["the derivation of the death rates"] = same_difference


# The course in time
nine = np.arange(0, 25, 3)
exact = tc.tcp(clinical, nine)
rms = np.sqrt(np.mean((runs.tcp(nine) - exact) ** 2))
expected = np.sqrt(np.mean(exact * (1 - exact)) / len(runs))
holds["the difference between the methods"] = rms <= 0.022

cure_99 = [tc.time_to_control(clinical, 0.99, n, n) for n in (50, 100)]
cure_95 = [tc.time_to_control(clinical, 0.95, n, n) for n in (50, 100)]
holds["the time to cure"] = all(abs(day / 20 - 1) < 0.2 for day in cure_99)

*others, slowest = (tc.time_to_control(x, 0.99) for x in across_f(low))
holds["the slow curve"] = max(*others, 2 * others[0]) < slowest < np.inf

margins = [1e-2, 1e-3, 1e-4, -1e-4]
nearing = [replace(low, f=1, death_a=low.mu + x) for x in margins]
waits = [tc.time_to_control(case, 0.99) for case in nearing]
diverges = waits[0] < waits[1] < waits[2] < waits[3] == np.inf
holds["the time at the boundary"] = diverges

shifts = []
for model in (clinical, low):
    at_0, at_1 = median(replace(model, f=0)), median(replace(model, f=1))
    shifts.append(abs(at_1 / at_0 - 1))
holds["the effect of the cell cycle"] = shifts[0] < 0.1 < shifts[1]


# Earlier models
def dependence(model):
    """How far the distribution of 5 + 5 cells is from a product."""
    joint = tc.solve_master(model, median(model, 5, 5), 5, 5).probabilities
    product = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    return abs(joint - product).sum() / 2


def independence_error(model, n=100):
    factorised = tc.independent_compartments(model, DAYS, n, n)
    return gap([factorised, tc.tcp(model, DAYS, n, n)])


alike = replace(clinical, death_q=clinical.death_a)
one_type = tc.zaider_minerbo(alike, DAYS)
alike_gap = max(gap([one_type, tcp]) for tcp in curves(alike))
holds["one compartment against two"] = alike_gap < DISTINCT

distances = [dependence(model) for model in (clinical, low)]
holds["the dependence between the counts"] = min(distances) > 1e-6

errors = [independence_error(model) for model in (clinical, low)]
holds["the cost of assuming independence"] = max(errors) >= DISTINCT

differing = " and ".join(subject for subject, met in holds.items() if not met)
exceptions = f": all but {differing}" if differing else ""
say(
    f"""Of the paper's {len(holds)} claims that we could check, **{sum(holds.values())} hold** on
    its own terms{exceptions}.""",
    quote="findings",
    claims_checked=len(holds),
    claims_holding=sum(holds.values()),
)

# %% [markdown]
# We worked from the source of the preprint (arXiv:1312.7556), which has the captions but no image
# files, and we did not compare the journal version. **We have therefore never seen the original
# figures.** A figure "holds" if our drawing has the features that its caption and the text
# describe.
#
# The criteria are our own. We judge a claim with the paper's rates, its numbers of cells and the
# sense in which it was made, even if the figures that we link to were rebuilt for another tumour.
# [A last table](#how-far-the-conclusions-extend), with no verdicts, goes beyond those terms.

# %% [markdown]
# ## The five figures
#
# Unless a row says otherwise, the tumour starts with the paper's 100 active and 100 quiescent
# cells, which we write as 100 + 100. The paper does not state $f$ for its Figure 3, so we use 0.5,
# and for Figures 4 and 5 we use the five values of its Figure 2. The *clinical rates* are its death
# rates $\Gamma_a = 1.5$ and $\Gamma_q = 0.4$ per day, and the *low rates* are the 0.08 and 0.1 of
# its Figure 5.
#
# A *median* is the day on which the TCP reaches 0.5. The *gap* between curves is their largest
# difference in TCP on any one day, and we call curves distinct when it is 0.1 or more.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
row(
    holds["Figure 1"],
    claim="Figure 1: the boundary for $f = 0$ meets the axes at $\\mu$ and $\\gamma$",
    evidence=figure("phase_diagram", "paper_figure_1"),
    paper="0.065 and 0.05 per day",
    found=f"{num(on_a)} and {num(on_q)} per day",
    criterion="equal to six digits",
)
row(
    holds["Figure 2"],
    claim="Figure 2: as $f$ rises, the boundary turns into that of one compartment",
    evidence=figure("phase_diagram", "paper_figure_2"),
    paper="an evolution between the two models",
    found=rf"""at $f = 1$ the boundary is at $\mu$ = {num(edges[-1].max())} per day, and
    $\gamma$ moves it by less than {bound(np.ptp(edges[-1]))}""",
    criterion=r"it falls with each step in $f$, to $\mu = \Gamma_a$",
)
row(
    holds["Figure 3"],
    claim="Figure 3: simulation agrees with the final-value method",
    evidence=figure("gillespie", "paper_figure_3"),
    paper="nearly identical curves",
    found=f"a gap of {num(largest, 2)}, with {len(runs):,} runs",
    criterion=f"within sampling noise (the 99.9% band, ± {num(runs.half_width(0.999), 2)})",
)
row(
    holds["Figure 4"],
    claim="Figure 4: $f$ hardly matters at the clinical rates",
    evidence=figure("f_sensitivity", "paper_figure_4"),
    paper="almost indistinguishable curves",
    found=f"a gap of {num(clinical_gap, 2)}",
    criterion=f"a gap below {DISTINCT}",
)
row(
    holds["Figure 5"],
    claim="Figure 5: $f$ matters at the low rates",
    evidence=figure("f_sensitivity", "paper_figure_5"),
    paper="distinct curves",
    found=f"a gap of {num(low_gap, 2)}",
    criterion=f"a gap of {DISTINCT} or more",
)
show_rows()

# %% [markdown]
# ## Claims in the text
#
# These are in the order of the paper's argument. The [notes](#notes) explain the rows that need it.
#
# ### The long run


# %% jupyter={"source_hidden": true} tags=["remove-input"]
row(
    holds["the long-run formula"],
    claim="Eqs. 12 to 14 give the long-run TCP",
    evidence="../notebooks/phase_diagram.ipynb",
    paper="a closed formula",
    found=f"""at death rates of 0.03 and 0.01 it gives {num(formula)}, and the TCP levels off at
    {num(late)}""",
    criterion="equal to six digits",
)
row(
    holds["the growing phase"],
    claim="A large tumour is not controlled in the growing phase",
    evidence="slips.ipynb#after-eq-14-the-growing-phase",
    paper="a long-run TCP of 0",
    found=f"{num(late)} at those death rates",
    criterion="below 10⁻⁶",
)
row(
    holds["the distance from the boundary"],
    claim="The clinical rates lie deep in the phase of certain control",
    evidence=figure("phase_diagram", "paper_figure_1"),
    paper="for every $f$",
    found=f"with a tenth of those rates, the growth rate is at most {num(fastest, 2)} per day",
    criterion="still shrinking with a tenth of the rates",
)
row(
    holds["the derivation of the death rates"],
    claim="The clinical rates follow from the linear-quadratic model at 2.75 Gy a day",
    evidence="#the-death-rates",
    paper="1.5 and 0.4, which differ by 1.1",
    found=f"{num(linear[0])} and {num(linear[1])}, which differ by {num(np.ptp(linear), 2)}",
    criterion="the same difference, to within the 0.1 that rounding allows",
)
show_rows()

# %% [markdown]
# ### The course in time

# %% jupyter={"source_hidden": true} tags=["remove-input"]
row(
    holds["the difference between the methods"],
    claim="The root-mean-square difference between the methods is very small",
    evidence=figure("gillespie", "convergence"),
    paper="0.022, over nine days",
    found=f"{num(rms, 2)}, where sampling noise predicts about {num(expected, 2)}",
    criterion="no larger than the paper's",
)
row(
    holds["the time to cure"],
    claim="Cure takes about 20 days, if cure means a TCP of 0.99",
    evidence="#the-time-to-cure",
    paper="20 days, for 100 cells",
    found=f"""{num(cure_99[0])} days for 50 + 50 cells and {num(cure_99[1])} for 100 + 100; a TCP of
    0.95 takes only {num(cure_95[0])} and {num(cure_95[1])} days""",
    criterion="within 20% at a TCP of 0.99, on either reading of “100 cells”",
)
row(
    holds["the slow curve"],
    claim="At the low rates, $f = 1$ is much the slowest to reach a TCP of 1",
    evidence=figure("f_sensitivity", "paper_figure_5"),
    paper="a much longer time scale",
    found=f"""the TCP is 0.99 on day {num(slowest)}, against days {num(min(others))} to
    {num(max(others))} for the other $f$""",
    criterion="the slowest, and over twice as slow as $f = 0$",
)
row(
    holds["the time at the boundary"],
    claim="The time to reach a TCP of 1 diverges as the boundary is crossed",
    evidence=figure("phase_diagram", "time_near_boundary"),
    paper="it tends to infinity",
    found=f"""at $f = 1$, a TCP of 0.99 takes {num(waits[0])} days, then {num(waits[1])}, then
    {num(waits[2])}, at 0.01, 0.001 and 0.0001 per day from the boundary""",
    criterion="longer at each step, and never reached at 0.0001 beyond it",
)
row(
    holds["the effect of the cell cycle"],
    claim="The cell cycle is negligible at high doses, and significant at low ones (abstract)",
    evidence=figure("f_sensitivity", "f_map"),
    paper="in Section 2, this means the effect of $f$",
    found=f"""going from $f = 0$ to $f = 1$ changes the median by {shifts[0]:.0%} at the
    clinical rates, and by {shifts[1]:.0%} at the low rates""",
    criterion="under 10% at the first, and over 10% at the second",
)
show_rows()

# %% [markdown]
# ### Earlier models


# %% jupyter={"source_hidden": true} tags=["remove-input"]
row(
    holds["one compartment against two"],
    claim="One compartment does as well as two, given identical parameters",
    evidence=figure("approximations", "older_models"),
    paper="a negligible effect",
    found=f"with every death rate at 1.5, the gap is at most {num(alike_gap, 2)} for any $f$",
    criterion=f"a gap below {DISTINCT}",
)
row(
    holds["the dependence between the counts"],
    claim="The active and quiescent counts of a small tumour are not independent",
    evidence="#independence",
    paper="their distribution does not factorise",
    found=f"""for 5 + 5 cells, factorising misplaces {num(distances[0], 2)} of the probability at
    the clinical rates, and {num(distances[1], 2)} at the low rates""",
    criterion="over 10⁻⁶ at both, which is far above numerical error",
)
row(
    holds["the cost of assuming independence"],
    claim="Assuming independence can give a small tumour the wrong TCP",
    evidence="#independence",
    paper="the assumption breaks down",
    found=f"""the gap from the exact curve is {num(errors[1], 2)} at the low rates, though only
    {num(errors[0], 1)} at the clinical rates""",
    criterion=f"a gap of {DISTINCT} or more in one of the paper's two cases",
)
row(
    None,
    claim="Maler and Lutscher find a much shorter time to cure",
    evidence="#what-we-could-not-check",
    paper="about 20 hours, for 1,000 cells",
    found="we did not have their paper",
    criterion="none",
)
show_rows()

# %% [markdown]
# ## How far the conclusions extend
#
# The paper computes its curves for 200 cells, half of them active, at constant death rates. A
# reader may want to carry its conclusions to a tumour of clinical size, to a course of daily
# fractions, or to another starting mix. The paper expects $f$ to be negligible for a real schedule
# too, but it computes none of these cases, so we report what we find without a pass or a fail.
#
# *The course* is 35 fractions of 2 Gy on weekdays, with the paper's radiosensitivities and no other
# cause of death. *D50* is the total dose at which it ends with a TCP of 0.5. The *stable mix* is
# the share of active cells that an untreated tumour settles to. Every row is about the paper's
# tumour. Chapters [5](../notebooks/f_sensitivity.ipynb#what-f-is-worth-depends-on-the-tumour) and
# [7](../notebooks/approximations.ipynb#the-errors-depend-on-the-tumour) try two others, for which
# both $f$ and independence matter more during a course.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
BILLION, HALF = 10**9, 5 * 10**8
standard = tc.Schedule.regular(35, 2)
course = tc.Radiation(standard, tc.Sensitivity(0.487, 0.055, 0.155, 0.055))
untreated = across_f(replace(clinical, death_a=0, death_q=0))


def d50(model, share_active):
    active = round(share_active * BILLION)
    return tc.dose_for_tcp(model, course, 0.5, active, BILLION - active)


large_gap = gap(curves(clinical, HALF))
small = [tc.tcp(x, standard.days, 100, 100, course) for x in untreated]
finals = [tc.tcp(x, standard.end, HALF, HALF, course) for x in untreated]

from_half = [d50(x, 0.5) for x in untreated]
from_stable = [d50(x, tc.stable_mix(x)) for x in untreated]
nearly_1 = replace(untreated[-1], f=0.99)
last_step = d50(nearly_1, tc.stable_mix(nearly_1)) - from_stable[-1]


def one_compartment(model):
    """The best single death rate, its gap, and the active rate's gap."""
    exact = tc.tcp(model, DAYS)

    def miss(rate):
        single = tc.zaider_minerbo(replace(model, death_a=rate), DAYS)
        return gap([single, exact])

    # The gap is flat far from its minimum, so search coarsely first.
    start = min(np.geomspace(0.05, 2, 40), key=miss)
    near = start / 1.2, start * 1.2
    best = minimize_scalar(miss, bounds=near, options={"xatol": 1e-8})
    return best.x, best.fun, miss(model.death_a)


fits = {"clinical": one_compartment(clinical), "low": one_compartment(low)}
by_size = [independence_error(low, n) for n in (5, 100, HALF)]


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def extend(conclusion, evidence, case, found):
    rows.append([f"[{conclusion}]({evidence})", case, found])


extend(
    "$f$ hardly matters, at a clinical size",
    figure("f_sensitivity", "paper_figure_4"),
    "10⁹ cells, half of them active, at the clinical rates",
    f"The gap across $f$ is {num(large_gap)}, against {num(clinical_gap, 2)} for 200 cells.",
)
extend(
    "$f$ hardly matters, with fractions",
    "../notebooks/schedules.ipynb",
    "The course, on 100 + 100 cells",
    f"The gap across $f$ is {num(gap(small), 2)}.",
)
extend(
    "$f$ hardly matters, with both",
    figure("f_sensitivity", "stable_mix_dose"),
    "The course, on 10⁹ cells, half of them active",
    f"""$f$ moves D50 by {num(np.ptp(from_half), 2)} Gy. The curve is steep, so that takes the TCP
    at 70 Gy from {num(finals[0], 2)} at $f = 0$ to {num(finals[-1], 2)} at $f = 1$.""",
)
extend(
    "$f$ hardly matters, when it also sets the mix",
    figure("f_sensitivity", "stable_mix_dose"),
    "The course, on 10⁹ cells, each $f$ from its own stable mix",
    f"""$f$ moves D50 by {num(np.ptp(from_stable), 2)} Gy, of which {num(last_step, 2)} Gy lies
    between $f = 0.99$ and 1.""",
)
extend(
    "The cell cycle is negligible, for any starting mix",
    figure("f_sensitivity", "starting_mix"),
    "200 cells in other proportions, at the clinical rates",
    f"""The median is {num(median(clinical, 0, 200))} days if all start quiescent,
    {num(median(clinical))} if half do, and {num(median(clinical, 200, 0))} if none does.""",
)
for name, (rate, fitted, naive) in fits.items():
    extend(
        f"One compartment will do, at the {name} rates",
        figure("approximations", "older_models"),
        "Zaider and Minerbo's model, against two compartments with unequal death rates",
        f"""With one fitted death rate, {num(rate, 2)} per day, the gap is {num(fitted, 2)}. If
        every cell is simply given the active rate, it is {num(naive, 2)}.""",
    )
extend(
    "Independence fails, at other sizes",
    figure("approximations", "error_maps"),
    "From 10 to 10⁹ cells, at the low rates",
    f"""The gap from the exact curve is {num(by_size[0], 2)} for 10 cells, {num(by_size[1], 2)} for
    200 and {num(by_size[2], 2)} for 10⁹.""",
)
extend(
    "No control in the growing phase, for a few cells",
    "slips.ipynb#after-eq-14-the-growing-phase",
    "2 + 3 cells, at death rates of 0.03 and 0.01",
    f"The long-run TCP is {num(tc.tcp_limit(growing, 2, 3), 2)}.",
)
show_rows(("Conclusion and evidence", "The new case", "We find"))

# %% [markdown]
# ## Notes
#
# ### The death rates
#
# The paper obtains its death rates from a limit of
# [the linear-quadratic model](../notebooks/schedules.ipynb#eq-lq), and does not print the steps.
# Our two values are $\alpha R$, for its $\alpha_a = 0.487$ and $\alpha_q = 0.155$ per Gy and its
# dose rate $R$ of 2.75 Gy a day. They leave out the quadratic term, but the paper gives both
# compartments the same $\beta$. So whatever that term adds to
# [the hazard](../notebooks/schedules.ipynb#eq-hazard), it adds to both, and the difference between
# the two rates stays at $(\alpha_a - \alpha_q) R$. That is why our criterion compares the
# differences. Throughout the book we take 1.5 and 0.4 as given, so no other verdict depends on
# this one.
#
# The paper cites [Leith and colleagues (1993)](references.md#leith1993) for the two values of
# $\alpha$. The abstract of that work gives them for two prostate cell lines, PC-3 and DU-145,
# rather than for two phases of the cell cycle. We therefore treat their use for active and
# quiescent cells as illustrative.
#
# ### The time to cure

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""The paper's “20 days” for 100 cells does not say what TCP counts as a cure. For 50 + 50
    cells it holds at a TCP of 0.99, which takes {num(cure_99[0])} days. It does not hold at 0.95,
    the level that this book uses elsewhere: that takes {num(cure_95[0])} days, which is
    {1 - cure_95[0] / 20:.0%} less than the paper's figure.""",
    cure_day_at_tcp_0_99=cure_99[0],
    cure_day_at_tcp_0_95=cure_95[0],
)

# %% [markdown]
# ### The agreement between the methods
#
# We do not know why the difference that we measure is not the one that the paper reports. Closer
# agreement only strengthens its conclusion, which is that the two methods give the same curve.
#
# ### Independence
#
# The paper makes two claims here, and we test them separately. The first is that the two counts
# are not independent. We solve [the master equation](../notebooks/model.ipynb#eq-master) up to the
# median day, and compare the joint distribution with the product of its two marginal
# distributions. The table gives the probability that would have to be moved to turn one into the
# other, which would be zero for independent counts.
#
# The second is that assuming independence gives the wrong TCP. To test that we need the factorised
# model itself, and ours is [our own derivation](../notebooks/approximations.ipynb) from the
# assumption that the paper describes.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""In the paper's two cases, its error depends on the rates more than on the size at the start.
    That fits the paper's remark that a large tumour is also small in the last stages of its
    treatment. The error also depends on $f$. At $f = 0$, which the paper identifies with the
    model of [Dawson and Hillen (2006)](references.md#dawson2006), the gap at the low rates is
    {num(independence_error(replace(low, f=0)), 2)} for 100 + 100 cells and
    {num(independence_error(replace(low, f=0), 5), 2)} for 5 + 5."""
)

# %% [markdown]
# ### What we could not check
#
# The paper contrasts its time to cure with a much shorter one in the work of Maler and Lutscher,
# which we did not have. Of the other earlier works we saw only abstracts or citations, so we
# attribute to them no more than the paper does.
#
# A few of the paper's formulas differ in print from what its own model implies. They are listed
# among the [slips](slips.ipynb), and this page uses the corrected forms.
