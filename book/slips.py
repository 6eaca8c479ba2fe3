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
# # Slips in the printed text
#
# A few formulas in the preprint differ from what its own model and derivations imply. Anyone who
# codes them as printed will meet the differences, so we list them here, each with a computation
# that shows it. We did not compare the journal version, where they may have been corrected.
#
# We can speak only of the text, since we have not seen the authors' code. The paper's main results
# [do reproduce](reproduces.ipynb), and we found nothing amiss in its Eqs. 9 and 11 to 14, on which
# they rest. In the code, `paper` is the model of its Figure 3.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then edit the parameters below and run all cells.*

# %% tags=["parameters"]
seed = 2014  # seed of the simulations (whole number)

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import quad
from scipy.linalg import expm

import tcp_core as tc
from tcp_book import plots
from tcp_book.chapter import FigureData, describe, num, read_parameters, say, show, table

seed = read_parameters(seed=seed).seed
paper = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=1.5, death_q=0.4)

# %% [markdown]
# ## Eq. 3: the hazard is counted twice
#
# The exponents in the Zaider–Minerbo formula are printed with the total death rate
# $\zeta = \zeta_0 + h$. The hazard $h$ is already in the survival $S(t)$, so they need only the
# natural death rate $\zeta_0$. The table tries both versions on ten cells, with $\zeta_0 = 0$ and
# $h = 0.5$ per day, against a direct solution of the master equation. In both we give $S$ the
# corrected sign of the next section.


# %%
def equation_3(t, zeta):
    def mean_size(z):
        return np.exp(-0.5 * z) * np.exp((paper.mu - zeta) * z)

    integral = quad(lambda z: 1 / mean_size(z), 0, t)[0]
    alive = mean_size(t) / (1 + paper.mu * mean_size(t) * integral)
    return (1 - alive) ** 10


days, one_type = [3, 6, 9], replace(paper, f=1, death_a=0.5)
table(
    {
        "day": days,
        "TCP as printed": [equation_3(t, zeta=0.5) for t in days],
        "with ζ₀": [equation_3(t, zeta=0) for t in days],
        "master equation": tc.solve_master(one_type, days, 10, 0).tcp,
    }
)

# %% [markdown]
# ## Eq. 4: the sign of the exponent
#
# Survival is printed as $S = \exp(+\int h\,dt)$, which grows with the dose. A surviving fraction
# cannot exceed 1, and the formula should read $S = \exp(-\int h\,dt)$.

# %%
alpha, beta, dose = 0.487, 0.055, 2
integral = quad(lambda d: alpha + 2 * beta * d, 0, dose)[0]
printed, corrected = np.exp(integral), np.exp(-integral)
equation_1 = np.exp(-alpha * dose - beta * dose**2)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""For {dose} Gy on active cells, the printed form gives a surviving fraction of
    {num(printed)}. The minus sign gives {num(corrected)}, and the paper's Eq. 1 gives
    {num(equation_1)}."""
)

# %% [markdown]
# ## Eq. 6: the division terms
#
# In the equations for the mean counts, division is printed as adding $-\mu f^2 n_a$ to the active
# cells and $2(1-f)(1+f)\mu\,n_a$ to the quiescent ones. A division removes one active cell and
# makes, on average, $2f$ active and $2(1-f)$ quiescent cells. The two terms should therefore be
# $\mu(2f-1)\,n_a$ and $2\mu(1-f)\,n_a$, as they are in
# [our mean equations](../notebooks/model.ipynb#eq-means).
#
# We can let the reactions decide between the two forms, by
# [simulating them](../notebooks/gillespie.ipynb) and averaging the runs. The left panel below uses
# the values of the paper's Figure 3. Few cells divide at those death rates, so the forms differ
# only slightly, and we plot each as a percentage above the corrected mean. The right panel is the
# plainest case, with $f = 1$ and no death. There the printed form makes a population of dividing
# cells decline.


# %%
def total_as_printed(model, days, cells):
    mu, gamma, f = model.mu, model.gamma, model.f
    active_row = [-mu * f**2 - model.death_a, gamma]
    quiescent_row = [2 * (1 - f) * (1 + f) * mu, -gamma - model.death_q]
    matrix = np.array([active_row, quiescent_row])
    return np.array([(expm(matrix * day) @ cells).sum() for day in days])


def three_totals(model, days, cells, runs):
    options = {"record": days, "rng": seed, "progress": False}
    simulated = tc.simulate(model, *cells, runs, days[-1], **options)
    totals = simulated.populations.sum(axis=2)
    return {
        "corrected": tc.mean_populations(model, days, *cells).sum(axis=1),
        "as printed": total_as_printed(model, days, cells),
        "simulated": totals.mean(axis=0),
        "two standard errors": 2 * totals.std(axis=0) / np.sqrt(runs),
    }


TREATED_RUNS, DIVIDING_RUNS = 100_000, 2000
dividing = replace(paper, f=1, death_a=0, death_q=0)
short, long = np.linspace(0, 10, 11), np.linspace(0, 30, 11)
treated = three_totals(paper, short, (100, 100), TREATED_RUNS)
grown = three_totals(dividing, long, (100, 0), DIVIDING_RUNS)


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def draw(ax, days, totals, zero=0, unit=1):
    corrected, printed, simulated, error = totals.values()
    ax.plot(days, (corrected - zero) / unit, color=plots.INK, label="corrected")
    ax.plot(days, (printed - zero) / unit, "--", color=plots.RED, label="Eq. 6 as printed")
    dots = {"fmt": "o", "color": plots.BLUE, "ms": 4, "label": "simulated"}
    ax.errorbar(days, (simulated - zero) / unit, error / unit, **dots)
    ax.set(xlabel="time (days)")


_, (left, right) = plt.subplots(1, 2, figsize=(7.2, 3.7))
draw(left, short, treated, zero=treated["corrected"], unit=treated["corrected"] / 100)
draw(right, long, grown)
left.set(ylabel="excess over the corrected mean (%)")
right.set(ylabel="mean number of cells", ylim=(0, None))
plots.legend_above(left)
data = FigureData("panel", "time (days)", *(f"{name} (cells)" for name in treated))
data.add("left", short, *treated.values(), shown=[0, 5, -1])
data.add("right", long, *grown.values(), shown=[0, 5, -1])
show(
    "printed_means",
    caption=f"""The mean number of cells by the two forms of Eq. 6, and by simulation (dots, with
    bars of two standard errors). Left: {TREATED_RUNS:,} runs from 100 active and 100 quiescent
    cells, with {describe(paper)}. Right: {DIVIDING_RUNS:,} runs from 100 active cells, with
    $f$ = 1 and no death.""",
    alt="""Two plots against time. In both, the simulated averages follow the corrected mean
    equations, and the printed equations move away from them.""",
    data=data,
)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""On the last day of the left panel, the runs average {treated["simulated"][-1]:.3f} ±
    {num(treated["two standard errors"][-1], 1)} cells. The corrected equations give
    {treated["corrected"][-1]:.3f}, and the printed ones give {treated["as printed"][-1]:.3f}. On
    the right the runs average {num(grown["simulated"][-1])} ±
    {num(grown["two standard errors"][-1], 1)}, against {num(grown["corrected"][-1])} and
    {num(grown["as printed"][-1])}. The paper's TCP is derived from the master equation and not from
    Eq. 6, so it is not affected."""
)

# %% [markdown]
# ## Eq. 7: a subscript
#
# The term for asymmetric division has the subscript $n_{q-1}$, where $n_q - 1$ is meant: the state
# before the division has one quiescent cell fewer. Read that way, as in
# [our master equation](../notebooks/model.ipynb#eq-master), it agrees with the paper's Eq. 9.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
say(
    f"""For five active and five quiescent cells on day 6, the master equation gives a TCP of
    {num(tc.solve_master(paper, 6, 5, 5).tcp, 6)}, and Eq. 9 gives
    {num(tc.tcp(paper, 6, 5, 5), 6)}."""
)

# %% [markdown]
# ## After Eq. 14: the growing phase
#
# The text, which has a large tumour in mind, gives the long-run TCP in the growing phase as 0. Eq.
# 14 itself gives a positive number, which tends to 0 as the number of cells grows. The text also
# has the second fixed point vanish at the boundary. It passes through $(1, 1)$ and carries on
# outside the unit square, where it is no longer a probability.
#
# The table shows both things by raising $\Gamma_a$ through the boundary, which is its middle row.
# We hold $\Gamma_q$ at 0.01 per day, and the other values are those of Figure 3.

# %%
edge = tc.critical_death_a(paper, death_q=0.01)
deaths = [0.03, 0.05, edge, 0.06, 0.08]
cases = [replace(paper, death_a=x, death_q=0.01) for x in deaths]


def second_fixed_point(model):
    found = [point.a for point in tc.fixed_points(model)]
    return max(found, key=lambda a: abs(a - 1))  # the other one is 1


# %% jupyter={"source_hidden": true} tags=["remove-input"]
table(
    {
        r"$\Gamma_a$ (1/day)": deaths,
        "second fixed point, $a^*$": [second_fixed_point(case) for case in cases],
        "long-run TCP, 2 active + 3 quiescent cells": [tc.tcp_limit(case, 2, 3) for case in cases],
        "long-run TCP, 100 + 100 cells": [tc.tcp_limit(case, 100, 100) for case in cases],
    }
)

# %% [markdown]
# ## Eq. 17: the sign of the characteristics
#
# The characteristics are printed as $dx/dt = +F$, in our notation. The lines above them have
# $dx/ds = F$ and $dt/ds = -1$, which gives $dx/dt = -F$, as in
# [our equation for them](../notebooks/final_value.ipynb#eq-characteristic). The table gives the
# chance that the lineage of one active cell has ended, at the values of Figure 3. With the printed
# sign, that chance comes out negative.

# %%
F, days = tc.characteristic_field(paper), [0.25, 0.5, 1]


def one_active_cell(field):
    return tc.final_value(field, lambda x: x[0], (0, 0), days)


table(
    {
        "day": days,
        "as printed": one_active_cell(lambda x, t: -F(x, t)),
        "corrected": one_active_cell(F),
        "master equation": tc.solve_master(paper, days, 1, 0).tcp,
    }
)

# %% [markdown]
# ## Gillespie steps 6 and 8
#
# Step 6 picks the reaction with $p_1$, the number that has already set the waiting time, where
# $p_2$ is meant. It also compares with the single reaction rates $L_i$, where their running sums
# are needed; without them the intervals overlap and leave gaps, and the step cannot be carried
# out. Step 8 stops when there are no "stem cells". It should stop when both compartments are
# empty.
#
# To see what the other two readings cost, we run the algorithm with running sums and each of them
# in turn, taking "stem cells" to mean active cells. Reusing $p_1$ ties the choice of reaction to
# the length of the wait, so its effect depends on the order in which the reactions are listed. The
# table gives the root-mean-square (RMS) difference from the exact TCP on days 0, 3, …, 24, at the
# values of Figure 3. [Chapter 4](../notebooks/gillespie.ipynb) has the corrected algorithm.

# %%
RUNS = 10_000


def rms_error(reactions, reuse_p1=False, stop_at_no_active=False):
    """Gillespie's algorithm, stepping every unfinished run at once."""
    rng = np.random.default_rng(seed)
    rates = np.array([[reaction.rate(paper)] for reaction in reactions])
    parents = [reaction.parent for reaction in reactions]
    changes = np.array([reaction.change for reaction in reactions])
    cells, clock, ends = np.full((2, RUNS), 100), np.zeros(RUNS), []
    while clock.size:
        sums = np.cumsum(rates * cells[parents], axis=0)
        p1, p2 = 1 - rng.random((2, clock.size))
        clock = clock - np.log(p1) / sums[-1]
        point = (p1 if reuse_p1 else p2) * sums[-1]
        chosen = (sums < point).sum(axis=0)
        cells = cells + changes[chosen].T
        counted = cells[0] if stop_at_no_active else cells.sum(axis=0)
        over = counted == 0
        ends.extend(clock[over])
        cells, clock = cells[:, ~over], clock[~over]
    days = np.arange(0, 25, 3)
    estimate = (np.array(ends)[:, None] <= days).mean(axis=0)
    return np.sqrt(np.mean((estimate - tc.tcp(paper, days)) ** 2))


noise_only = rms_error(tc.REACTIONS)
reused = rms_error(tc.REACTIONS, reuse_p1=True)
reused_reversed = rms_error(tc.REACTIONS[::-1], reuse_p1=True)
stopped_early = rms_error(tc.REACTIONS, stop_at_no_active=True)

# %% jupyter={"source_hidden": true} tags=["remove-input"]
readings = {
    "corrected (sampling noise only)": noise_only,
    "$p_1$ reused, reactions in the order of Eq. 5": reused,
    "$p_1$ reused, reactions in reverse order": reused_reversed,
    "stops at no active cells": stopped_early,
}
errors = [num(error, 2) for error in readings.values()]
table({"reading": list(readings), f"RMS difference, {RUNS:,} runs": errors})

# %% [markdown]
# ## Labels and units
#
# Section 4 gives the low death rates as "$\Gamma_a = 0.08$/Gy and $\Gamma_a = 0.1$/Gy", and then
# points to Figure 1 for the slow curve. The caption of Figure 5 shows that the second rate is
# $\Gamma_q$. Both are per day, like every rate in Eq. 5, and the slow curve is in Figure 5.
#
# The caption of Figure 1 has $\gamma = 0.05$ per day, and the text has 0.047. We use the first for
# that figure and the second elsewhere.

# %% jupyter={"source_hidden": true} tags=["remove-input"]
edges = [tc.critical_death_a(replace(paper, gamma=value), death_q=0.1) for value in (0.05, 0.047)]
say(
    rf"""The choice matters little. At $f = 0.5$ and $\Gamma_q = 0.1$, it moves the boundary
    from $\Gamma_a$ = {num(edges[0])} to {num(edges[1])} per day."""
)
