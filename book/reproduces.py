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
# # What reproduces
#
# Each verdict on this page is computed, when the book is built, from the criterion beside it. The
# page always uses the paper's own values, whatever the other chapters, and so the linked figures,
# were given.
#
# We worked from the preprint's source (arXiv:1312.7556), which has captions but no image files,
# and did not compare the journal version. So a figure "holds" if our drawing has the features that
# the caption and text describe. The criteria are ours. Where the paper gives no values, we use 100
# active and 100 quiescent cells, written 100 + 100, and the $f$ of its Figure 2.
#
# In the tables, a *median* is the day on which the TCP reaches 0.5, and a *gap* is the largest
# difference in TCP between values of $f$. The *band* bounds the simulation's sampling noise. RMS
# is root-mean-square, and LQ is the linear-quadratic model of cell survival {eq}`lq`.

# %% tags=["parameters"]
seed = 2014  # seed of the simulations (whole number)

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

import tcp_core as tc
from tcp_core.publish.chapter import begin, num, say, table

begin(globals())

paper = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=1.5, death_q=0.4)
low = replace(paper, death_a=0.08, death_q=0.1)
f_values = [0, 0.5, 0.7, 0.9, 1]
rows, verdicts = [], []


def judge(claim, evidence, theirs, ours, criterion, met):
    verdicts.append(met)
    verdict = "Not checked" if met is None else "Holds" if met else "Differs"
    rows.append([f"[{claim}]({evidence})", theirs, ours, criterion, f"**{verdict}**"])


def print_rows():
    headings = ["Claim and evidence", "The paper", "We find", "Criterion", "Verdict"]
    table(dict(zip(headings, zip(*rows, strict=True), strict=True)))
    rows.clear()


def gap_across_f(model, last_day):
    curves = tc.sweep(tc.tcp, model, {"f": f_values}, times=np.linspace(0, last_day, 1001))
    medians = tc.sweep(tc.time_to_control, model, {"f": [0, 1]}, target=0.5)
    gap = np.ptp(curves, axis=0).max()
    return gap, f"largest gap {num(gap, 2)}; medians {num(medians[0])} to {num(medians[1])} days"


# %% [markdown]
# ## The five figures

# %% tags=["hide-input"]
figure_1 = replace(paper, gamma=0.05, f=0)
on_a = brentq(lambda x: tc.growth_rate(replace(figure_1, death_a=x, death_q=0)), 0, 1)
on_q = brentq(lambda x: tc.growth_rate(replace(figure_1, death_a=0, death_q=x)), 0, 1)
judge(
    "Figure 1: where the $f = 0$ boundary meets the axes",
    "#fig-paper_figure_1",
    r"at $\mu$ = 0.065 and $\gamma$ = 0.05",
    f"at {num(on_a)} and {num(on_q)}",
    "equal to 6 digits",
    np.allclose([on_a, on_q], [0.065, 0.05], rtol=1e-6),
)

edges = tc.sweep(tc.critical_mu, paper, {"f": f_values})
judge(
    "Figure 2: clinical rates lie far below the boundary",
    "#fig-paper_figure_2",
    "deep in the control phase for every $f$ (said of Figure 1)",
    rf"$\mu$ could be {num(edges.min() / paper.mu)} times higher",
    "at least 10 times",
    edges.min() >= 10 * paper.mu,
)

runs = tc.simulate(paper, runs=100_000, t_max=24, rng=seed)
fine = np.linspace(0, 24, 481)
largest = abs(runs.tcp(fine) - tc.tcp(paper, fine)).max()
judge(
    "Figure 3: the two methods agree",
    "#fig-paper_figure_3",
    "nearly identical",
    f"largest difference {num(largest, 2)}",
    f"inside the 99.9% band, ± {num(runs.half_width(0.999), 2)}",
    largest <= runs.half_width(0.999),
)

gap, summary = gap_across_f(paper, 24)
judge(
    "Figure 4: $f$ hardly matters at clinical rates",
    "#fig-paper_figure_4",
    "almost indistinguishable",
    summary,
    "gap below 0.1",
    gap < 0.1,
)

gap, summary = gap_across_f(low, 600)
judge(
    "Figure 5: $f$ matters at low rates",
    "#fig-paper_figure_5",
    "distinct curves",
    summary,
    "gap of 0.1 or more",
    gap >= 0.1,
)
print_rows()

# %% [markdown]
# ## Claims in the text

# %% tags=["hide-input"]
nine = np.arange(0, 25, 3)
exact = tc.tcp(paper, nine)
rms = np.sqrt(np.mean((runs.tcp(nine) - exact) ** 2))
expected = np.sqrt(np.mean(exact * (1 - exact)) / len(runs))
judge(
    "RMS difference between the methods",
    "#fig-convergence",
    "0.022, with typically 10⁵ runs",
    f"{num(rms, 2)}, so they agree better; sampling noise predicts {num(expected, 2)}",
    "within a factor of 3",
    1 / 3 < rms / 0.022 < 3,
)

cure = [tc.time_to_control(paper, 0.99, n, n) for n in (50, 100)]
judge(
    "Time to cure",
    "#fig-paper_figure_3",
    "20 days, for 100 cells",
    f"TCP is 0.99 on day {num(cure[0])} for 50 + 50 cells, and {num(cure[1])} for 100 + 100",
    "both within 20%",
    all(abs(day / 20 - 1) < 0.2 for day in cure),
)

slow = replace(low, f=1)
late = [tc.time_to_control(replace(low, f=value), 0.99) for value in (0, 1)]
judge(
    "$f = 1$ is far slower to reach 1 in Figure 5",
    "#fig-paper_figure_5",
    "almost not reaching unity",
    f"""0.99 on day {num(late[1])}, against {num(late[0])} for $f = 0$; the limit is
    {num(tc.tcp_limit(slow))}""",
    "at least twice as long",
    late[1] > 2 * late[0],
)

far, near = (
    tc.time_to_control(replace(slow, death_a=paper.mu + margin), 0.95, 5e8, 5e8)
    for margin in (1e-2, 1e-5)
)
judge(
    "For many cells, the time to control diverges at the boundary",
    "#fig-time_near_boundary",
    "tends to infinity",
    f"1,000 times nearer takes {num(near / far)} times longer, for 10⁹ cells",
    "over 100 times",
    near > 100 * far,
)

growing = replace(paper, death_a=0.03, death_q=0.01)
few, many = tc.tcp_limit(growing, 2, 3), tc.tcp_limit(growing, 100, 100)
judge(
    "For many cells, there is no control in the growing phase",
    "slips.ipynb#after-eq-14-the-growing-phase",
    "long-run TCP is 0",
    f"{num(many, 2)} for 200 cells, though {num(few, 2)} for 5",
    "below 10⁻⁶ for 200 cells",
    many < 1e-6,
)

mixed, single = (
    tc.time_to_control(replace(paper, death_q=paper.death_a, f=value), 0.5, *cells)
    for value, cells in ((0.5, (100, 100)), (1, (200, 0)))
)
judge(
    "One compartment does as well as two, if their parameters are the same (Section 2)",
    "#fig-older_models",
    "negligible effect",
    f"with both death rates at 1.5, medians of {num(single)} and {num(mixed)} days",
    "medians within 10%",
    abs(single / mixed - 1) < 0.1,
)

mixed, active = (tc.time_to_control(paper, 0.5, *cells) for cells in ((100, 100), (200, 0)))
judge(
    "Active against quiescent hardly matters at clinical doses (abstract)",
    "#fig-starting_mix",
    "negligible importance",
    f"""the starting mix does matter: the median is {num(mixed)} days for 100 + 100 cells and
    {num(active)} for 200 + 0""",
    "medians within 10%",
    abs(active / mixed - 1) < 0.1,
)

course = tc.Radiation(tc.Schedule.regular(35, 2), tc.Sensitivity(0.487, 0.055, 0.155, 0.055))
untreated = replace(paper, death_a=0, death_q=0)
finals = tc.sweep(tc.tcp, untreated, {"f": [0, 1]}, times=46, n_a=5e8, n_q=5e8, treatment=course)
small = tc.sweep(tc.tcp, untreated, {"f": [0, 1]}, times=course.schedule.days, treatment=course)
judge(
    "$f$ is negligible for a real schedule",
    "#fig-dose_response",
    "negligible",
    f"""after 35 × 2 Gy on 10⁹ cells, TCP is {num(finals[0], 2)} at $f = 0$ and
    {num(finals[1], 2)} at $f = 1$; for 100 + 100 cells the gap is only
    {num(np.ptp(small, axis=0).max(), 2)}""",
    "gap below 0.1 at both sizes",
    max(np.ptp(finals), np.ptp(small, axis=0).max()) < 0.1,
)

days = np.geomspace(0.01, 2000, 4000)
strong_small, weak_small, weak_large = (
    abs(tc.independent_compartments(model, days, n, n) - tc.tcp(model, days, n, n)).max()
    for model, n in ((paper, 5), (low, 5), (low, 5e8))
)
judge(
    "Independence fails for small populations",
    "#fig-error_maps",
    "breaks down",
    f"""for 10 cells, an error of {num(weak_small, 2)} at Figure 5's rates and
    {num(strong_small, 2)} at Figure 3's""",
    "error of 0.1 or more at either",
    max(weak_small, strong_small) >= 0.1,
)

linear = np.array([0.487, 0.155]) * 2.75
judge(
    "The death rates follow from LQ at 2.75 Gy a day",
    "#the-death-rates",
    "1.5 and 0.4, which differ by 1.1",
    f"{num(linear[0])} and {num(linear[1])}, which differ by {num(linear[0] - linear[1])}",
    "difference within 0.1",
    abs(linear[0] - linear[1] - 1.1) <= 0.1,
)

judge(
    "Maler and Lutscher's time to cure",
    "#what-we-could-not-check",
    "about 20 hours",
    "we did not have their paper",
    "none",
    None,
)
print_rows()

# %% tags=["remove-input"]
held, checked = sum(map(bool, verdicts)), sum(met is not None for met in verdicts)
say(
    f"""By our criteria, {sum(map(bool, verdicts[:5]))} of the paper's 5 figures and
    {held - sum(map(bool, verdicts[:5]))} of the {checked - 5} further claims that we could
    check hold.""",
    quote="score",
    claims_checked=checked,
    claims_holding=held,
)

# %% [markdown]
# ## Notes
#
# ### The agreement between the methods
#
# We do not know how the paper's RMS value arose. Its conclusion, that the two methods agree, is
# not affected. The paper does not state $f$ for Figure 3; we use 0.5.
#
# ### Independence

# %% tags=["remove-input"]
say(
    f"""As the paper notes, a large tumour is small in the last stages of treatment. The error
    does persist: at Figure 5's rates it is {num(weak_large, 2)} for 10⁹ cells. The independence
    model is [our own derivation](../notebooks/approximations.ipynb) from the assumption that the
    paper describes."""
)

# %% [markdown]
# ### The death rates
#
# Our two values are $\alpha R$, for the paper's $\alpha_a = 0.487$ and $\alpha_q = 0.155$ per Gy
# and its dose rate $R$. The paper gives both compartments the same $\beta$. So whatever the
# $\beta$ term adds to the hazard {eq}`hazard`, it adds to both, and their difference stays
# $(\alpha_a - \alpha_q) R$. Throughout the book we take 1.5 and 0.4 as given.
#
# The paper cites Leith and colleagues for the two values of $\alpha$. The abstract of that work
# (PMID 8420876) gives them for two prostate cell lines, PC-3 and DU-145. We therefore treat their
# use for active and quiescent cells as illustrative.
#
# ### What we could not check
#
# The paper contrasts its time to cure with a much shorter one in Maler and Lutscher's work, which
# we did not have. Of the other earlier works we saw only abstracts or citations, so we attribute
# to them no more than the paper does.
