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
# # Slips in the printed text
#
# A few formulas in the preprint differ from what its own model and derivations imply. Anyone
# who codes them as printed will meet the differences, so we list them, each with a computation
# that shows it. We did not compare the journal version, where they may have been corrected.
#
# We can speak only of the text, since we have not seen the authors' code. The paper's main results
# [do reproduce](reproduces.ipynb). Its Eqs. 9 and 11 to 14 check out. This page always
# uses fixed rates.

# %% tags=["parameters"]
seed = 2014  # seed of the simulations (whole number)

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy.integrate import quad

import tcp_core as tc
from tcp_core.publish.chapter import begin, num, say, table

begin(globals())
paper = tc.Model(mu=0.065, gamma=0.047, f=0.5, death_a=1.5, death_q=0.4)

# %% [markdown]
# ## Eq. 3: the hazard is counted twice
#
# The exponents in the Zaider–Minerbo formula are printed with the total death rate
# $\zeta = \zeta_0 + h$. The hazard $h$ is already in the survival $S(t)$, so they need only the
# natural death rate $\zeta_0$. We try ten cells with $\zeta_0 = 0$ and $h = 0.5$ per day, and give
# $S$ the sign of the next section in both versions.


# %% tags=["hide-input"]
def equation_3(t, zeta):
    def mean_size(z):
        return np.exp(-0.5 * z) * np.exp((paper.mu - zeta) * z)

    integral = quad(lambda z: 1 / mean_size(z), 0, t)[0]
    return (1 - mean_size(t) / (1 + paper.mu * mean_size(t) * integral)) ** 10


days = [3, 6, 9]
table(
    {
        "day": days,
        "TCP as printed": [equation_3(t, zeta=0.5) for t in days],
        r"with $\zeta_0$": [equation_3(t, zeta=0) for t in days],
        "master equation": tc.solve_master(replace(paper, f=1, death_a=0.5), days, 10, 0).tcp,
    }
)

# %% [markdown]
# ## Eq. 4: the sign of the exponent
#
# Survival is printed as $S = \exp(+\int h\,dt)$. It should be $\exp(-\int h\,dt)$.

# %% tags=["hide-input"]
integral = quad(lambda dose: 0.487 + 2 * 0.055 * dose, 0, 2)[0]
say(
    f"""For 2 Gy on active cells, the printed form gives a surviving fraction of
    {num(np.exp(integral))}. The minus sign gives {num(np.exp(-integral))}, and the paper's Eq.
    1 gives {num(np.exp(-0.487 * 2 - 0.055 * 2**2))}."""
)

# %% [markdown]
# ## Eq. 6: the division terms
#
# The mean equations are printed with $-\mu f^2 n_a$ and $2(1-f)(1+f)\mu\,n_a$. The reactions give
# $\mu(2f-1)\,n_a$ and $2\mu(1-f)\,n_a$, as in {eq}`means`. At $f = 1$
# with no death, the printed form makes dividing cells decline.

# %% tags=["hide-input"]
days, dividing = np.array([10, 20, 30]), replace(paper, f=1, death_a=0, death_q=0)
simulated = tc.simulate(dividing, 100, 0, runs=10_000, t_max=30, record=days, rng=seed)
table(
    {
        "day": days,
        "cells as printed": 100 * np.exp(-paper.mu * days),
        "corrected": tc.mean_populations(dividing, days, 100, 0)[:, 0],
        f"average of {len(simulated):,} runs": simulated.populations[:, :, 0].mean(axis=0),
    }
)

# %% [markdown]
# ## Eq. 7: a subscript
#
# The term for asymmetric division has the subscript $n_{q-1}$, where $n_q - 1$ is meant: the state
# before the division has one quiescent cell fewer. Read that way, as in {eq}`master`, the equation
# agrees with the paper's Eq. 9.

# %% tags=["hide-input"]
say(
    f"""For 5 + 5 cells on day 6, the master equation gives a TCP of
    {num(tc.solve_master(paper, 6, 5, 5).tcp, 6)}, and Eq. 9 gives
    {num(tc.tcp(paper, 6, 5, 5), 6)}."""
)

# %% [markdown]
# ## After Eq. 14: the growing phase
#
# The text, which has a large tumour in mind, gives the long-run TCP in the growing phase as 0. Eq.
# 14 itself gives a positive number, which tends to 0 as the number of cells grows. The text also
# has the second fixed point vanish at the boundary. It passes through $(1, 1)$ and carries on
# outside the unit square, where it is no longer a probability. Here $\Gamma_q = 0.01$ per day.

# %% tags=["hide-input"]
edge = tc.critical_death_a(paper, death_q=0.01)
cases = [replace(paper, death_a=death, death_q=0.01) for death in (0.03, 0.05, edge, 0.06, 0.08)]
table(
    {
        r"$\Gamma_a$ (1/day)": [case.death_a for case in cases],
        "second fixed point, $a^*$": [
            max((point.a for point in tc.fixed_points(case)), key=lambda a: abs(a - 1))
            for case in cases
        ],
        "long-run TCP, 2 + 3 cells": [tc.tcp_limit(case, 2, 3) for case in cases],
        "100 + 100 cells": [tc.tcp_limit(case, 100, 100) for case in cases],
    }
)

# %% [markdown]
# ## Eq. 17: the sign of the characteristics
#
# The characteristics are printed as $dx/dt = +F$, in our notation. The lines above them have
# $dx/ds = F$ and $dt/ds = -1$, so $dx/dt = -F$, as in {eq}`characteristic`. With the printed sign,
# the chance that one active cell's lineage has ended comes out negative.

# %% tags=["hide-input"]
field, days = tc.characteristic_field(paper), [0.25, 0.5, 1]
table(
    {
        "day": days,
        "as printed": tc.final_value(lambda x, t: -field(x, t), lambda x: x[0], (0, 0), days),
        "corrected": tc.final_value(field, lambda x: x[0], (0, 0), days),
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
# We run the algorithm with running sums and each of the other two readings in turn, taking "stem
# cells" to mean active cells. The table gives the RMS difference from the exact TCP on days 0, 3,
# …, 24, at the values of Figure 3.


# %% tags=["hide-input"]
def variant(order, reuse_p1=False, stop_at_no_active=False, runs=20_000):
    """The RMS error of a plain Gillespie simulation, with the reactions in the given order."""
    rng, reactions = np.random.default_rng(seed), [tc.REACTIONS[i] for i in order]
    rates, parents = np.array([[r.rate(paper)] for r in reactions]), [r.parent for r in reactions]
    changes = np.array([r.change for r in reactions])
    cells, clock, ends = np.full((2, runs), 100), np.zeros(runs), []
    while clock.size:
        sums = np.cumsum(rates * cells[parents], axis=0)
        p1, p2 = 1 - rng.random((2, clock.size))
        clock = clock - np.log(p1) / sums[-1]
        cells = cells + changes[(sums < (p1 if reuse_p1 else p2) * sums[-1]).sum(axis=0)].T
        over = (cells[0] if stop_at_no_active else cells.sum(axis=0)) == 0
        ends.extend(clock[over])
        cells, clock = cells[:, ~over], clock[~over]
    days = np.arange(0, 25, 3)
    estimate = (np.array(ends)[:, None] <= days).mean(axis=0)
    return num(np.sqrt(np.mean((estimate - tc.tcp(paper, days)) ** 2)), 2)


as_listed = [0, 1, 2, 3, 4, 5]
readings = {
    "corrected (sampling noise only)": variant(as_listed),
    "$p_1$ reused, reactions in the order of Eq. 5": variant(as_listed, reuse_p1=True),
    "$p_1$ reused, reactions in reverse order": variant(as_listed[::-1], reuse_p1=True),
    "stops at no active cells": variant(as_listed, stop_at_no_active=True),
}
table({"reading": list(readings), "RMS difference, 20,000 runs": list(readings.values())})

# %% [markdown]
# ## Labels and units
#
# Section 4 gives the low death rates as "$\Gamma_a = 0.08$/Gy and $\Gamma_a = 0.1$/Gy", and then
# points to Figure 1 for the slow curve. The caption of Figure 5 shows that the second rate is
# $\Gamma_q$. Both are per day, like every rate in Eq. 5, and the slow curve is in Figure 5.
#
# The caption of Figure 1 has $\gamma = 0.05$ per day, and the text has 0.047. We use the first for
# that figure and the second elsewhere.

# %% tags=["hide-input"]
edges = [tc.critical_death_a(replace(paper, gamma=value), death_q=0.1) for value in (0.05, 0.047)]
say(
    rf"""The choice matters little. At $f = 0.5$ and $\Gamma_q = 0.1$, it moves the boundary
    from $\Gamma_a$ = {num(edges[0])} to {num(edges[1])} per day."""
)
