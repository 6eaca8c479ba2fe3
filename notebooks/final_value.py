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
# # The final-value method
#
# The phase diagram says whether a tumour will die out. A treatment plan needs to know *when*. That
# means solving the partial differential equation {eq}`pde`, but only at one point, since
# $\text{TCP}(t) = V(0, 0, t)$.
#
# Section 3 of the paper turns this into ordinary differential equations that run backwards from
# the time of interest. We derive the method, see what it means for the cells, check it, and make
# it accurate for a billion of them.

# %% tags=["parameters"]
mu = 0.065  # division rate (1/day)
gamma = 0.047  # rate at which quiescent cells wake (1/day)
f = 0.5  # chance that a newborn cell is active (probability)
death_a = 1.5  # death rate of active cells (1/day)
death_q = 0.4  # death rate of quiescent cells (1/day)
n_a = 100  # active at time 0 (cells)
n_q = 100  # quiescent at time 0 (cells)
target = 0.95  # the TCP that counts as control (probability)
t_max = None  # end of the time axis; None fits it to the curves (days)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np

import tcp_core as tc
from tcp_core import plots
from tcp_core.publish import scales
from tcp_core.publish.chapter import begin, bound, chance, describe, num, say, show, table, when

begin(globals())

# %% [markdown]
# ## $V$ is constant along the right curves
#
# The method works for any equation of this form in $n$ variables $x = (x_1, \dots, x_n)$, with a
# known start $V(x, 0) = V_0(x)$ (the paper's Eq. 15):
#
# $$
# \frac{\partial V}{\partial t} = \sum_{k=1}^{n} F_k(x, t)\,\frac{\partial V}{\partial x_k} .
# $$ (general)
#
# Watch $V$ from a moving point $x(t)$. By the chain rule (Eq. 16) and then {eq}`general`,
#
# $$
# \frac{d}{dt} V\big(x(t), t\big) = \sum_{k} \Big(\frac{dx_k}{dt} + F_k\Big)\frac{\partial
# V}{\partial x_k} .
# $$ (chain)
#
# So $V$ does not change if the point moves along a **characteristic curve**,
#
# $$
# \frac{dx_k}{dt} = -F_k(x, t) .
# $$ (characteristic)
#
# This is the paper's Eq. 17, where the minus sign is [missing in print](../book/slips.ipynb).
#
# We want $V$ at the origin at some time $t^*$. So take the one curve that *ends* there,
# $x(t^*) = 0$, and follow it back to time 0, where $V$ is known (Eqs. 18 to 20):
#
# $$
# V(0, t^*) = V_0\big(x(0)\big) .
# $$ (final)
#
# The condition is set at the final time, which gives the method its name. For the tumour,
# $x = (a, q)$ and $\text{TCP}(t^*) = a(0)^{n_a}\,q(0)^{n_q}$.

# %%
model = tc.Model(mu=mu, gamma=gamma, f=f, death_a=death_a, death_q=death_q)
field = tc.characteristic_field(model)


def curve(t_final, times):
    return tc.characteristic(field, point=(0, 0), t_final=t_final, times=times)


# %% tags=["hide-input"]
span = scales.time_grid([model], 1, 1)[-1]
finals = span * np.array([0.125, 0.375, 0.75])
data = {"final time (days)": [], "time (days)": [], "a": [], "q": []}
_, ax = plt.subplots()
for t_final in finals:
    clock = t_final * (1 - np.linspace(1, 0, 81) ** 3)
    a, q = curve(t_final, clock).T
    ax.plot(clock, a, color=plots.INK, label="$a(t)$" if t_final == finals[0] else None)
    ax.plot(clock, q, "--", color=plots.SKY, label="$q(t)$" if t_final == finals[0] else None)
    ax.plot([0, 0], [a[0], q[0]], "o", color=plots.RED, clip_on=False, zorder=3)
    ax.plot(t_final, 0, "s", color=plots.INK, clip_on=False)
    for column, values in zip(data.values(), ([t_final] * 81, clock, a, q), strict=True):
        column.extend(values)
ax.set(xlabel="time (days)", ylabel="chance of extinction by $t^*$")
ax.set(xlim=(0, None), ylim=(0, 1.04))
plots.legend_above(ax)
show(
    "characteristics",
    caption=f"""Characteristic curves for three final times $t^*$ (squares). Read each from
    right to left: it leaves zero at $t^*$, and its values at time 0 (dots) give the TCP. Here
    {describe(model)}.""",
    alt="Three pairs of curves, each traced from zero at its final time back to time zero.",
    data=data,
    rows=[0, 20, 80, 81, 101, 162, 182],
)

# %% [markdown]
# The curves have a plain meaning. Nothing singles out time 0, so restart the clock at $t$ with one
# active cell. Then $V_0 = a$, and {eq}`final` says that **$a(t)$ is the chance that this cell's
# lineage has ended by $t^*$**. The same goes for $q(t)$. Both are zero at $t^*$, since a cell
# present then has had no time to die.
#
# ## With constant rates, one solve gives every time
#
# The three pairs of curves in {numref}`fig-characteristics` are one pair, shifted. When the rates
# do not depend on time, only the time remaining, $\tau = t^* - t$, can matter. In terms of it,
#
# $$
# \frac{dx}{d\tau} = F(x), \qquad x = 0 \text{ at } \tau = 0 .
# $$ (shortcut)
#
# One solution of {eq}`shortcut` serves every $t^*$. It is the blue path in
# {numref}`fig-phase_portrait`, which is why the long-run TCP is the first fixed point on that
# path.
#
# Here is the method both ways, for a tumour small enough to check against the master equation.

# %%
few = min(n_a, 5), min(n_q, 5)
days = scales.master_days(model, *few)


def initial(x):
    return x[0] ** few[0] * x[1] ** few[1]


one_each = tc.final_value(field, initial, (0, 0), days)
one_in_all = tc.final_value(field, initial, (0, 0), days, autonomous=True)
master = tc.solve_master(model, days, *few)

# %% tags=["remove-input"]
table(
    {
        "time (days)": days,
        "one solve each": one_each,
        "one solve in all": one_in_all,
        "master equation": master.tcp,
    }
)
say(
    f"""For these {few[0]} + {few[1]} cells, the two ways agree to within
    {bound(abs(one_each - one_in_all).max())}. The master equation agrees with them to within
    {bound(abs(master.tcp - one_in_all).max())}, and its own truncation error is at most
    {bound(master.truncation_error.max())}."""
)

# %% [markdown]
# ## For many cells, solve for survival
#
# A tumour of $10^9$ cells has a fair chance of control only once $1 - a$ and $1 - q$ are near
# $10^{-9}$. A solver that gets $a$ right to eight digits then knows nothing about the TCP. The
# remedy is to solve for the small numbers themselves: $y_a = 1 - a$ and $y_q = 1 - q$, the chances
# that a lineage is still *alive* at $t^*$. Substituting into {eq}`field`, with
# $m = f y_a + (1-f)\,y_q$,
#
# $$
# \begin{aligned}
# \frac{dy_a}{d\tau} &= \mu\,m\,(2 - m) - (\mu + \Gamma_a)\,y_a \\
# \frac{dy_q}{d\tau} &= \gamma\,y_a - (\gamma + \Gamma_q)\,y_q ,
# \end{aligned}
# $$ (survival)
#
# from $y_a = y_q = 1$ at $\tau = 0$. Here $m$ is the chance that one daughter's lineage survives,
# and $m(2 - m) = 1 - (1-m)^2$ that at least one of the two does. If the death rates vary, take
# them at the time $t^* - \tau$. Then
#
# $$
# \ln \text{TCP} = n_a \ln(1 - y_a) + n_q \ln(1 - y_q) .
# $$ (logtcp)
#
# This is what `tc.tcp` computes. The number of cells enters only in the last step, so a large
# tumour costs no more than a small one.

# %%
median = tc.time_to_control(model, 0.5, n_a, n_q)
control_day = tc.time_to_control(model, target, n_a, n_q)

# %% tags=["hide-input"]
share = n_a / (n_a + n_q)
sizes = [(round(share * total), total - round(share * total)) for total in (10**3, 10**6, 10**9)]
sizes = sorted({sum(cells): cells for cells in [*sizes, (n_a, n_q)]}.values(), key=sum)
shortest, longest = (scales.time_grid([model], *sizes[i], t_max) for i in (0, -1))
times = (
    np.geomspace(shortest[0], longest[-1], 401) if shortest[0] else np.linspace(0, longest[-1], 401)
)
curves = {f"{num(sum(cells))} cells": tc.tcp(model, times, *cells) for cells in sizes}
ax = plots.tcp_axes(times, max(values.max() for values in curves.values()))
for (label, values), style in zip(curves.items(), ("-", "--", "-.", ":"), strict=False):
    ax.plot(times, values, style, label=label)
plots.legend_above(ax)
show(
    "tcp_by_size",
    caption=f"""TCP against time for tumours of different sizes, each starting with {share:.0%}
    of its cells active. Here {describe(model)}.""",
    alt="Tumour control probability against time, one curve for each size of tumour.",
    data={"time (days)": times} | curves,
)

# %% tags=["remove-input"]
growth, limit = tc.growth_rate(model), chance(tc.log_tcp(model, np.inf, n_a, n_q))
if control_day < np.inf:
    outcome = f"reaches a TCP of 0.5 {when(median)} and of {target:g} {when(control_day)}"
else:
    outcome = f"never reaches a TCP of {target:g}, and levels off at {limit}"
say(
    f"At {'the paper’s' if model == tc.Model() else 'this build’s'} rates, a tumour of {n_a:,}",
    f"active and {n_q:,} quiescent cells {outcome}.",
    quote="headline",
    median_day=median,
    control_day=control_day,
)
if scales.phase(model) == "shrinking":
    say(
        rf"""Late on, both $y$ decay like $e^{{\lambda\tau}}$, where $\lambda$ = {num(growth)}
        per day is the growth rate. Ten times the cells then shift the curve by $\ln 10 /
        |\lambda|$ = {num(np.log(10) / -growth)} days, without changing its shape."""
    )
elif scales.phase(model) == "critical":
    say(
        r"""On the phase boundary, $y$ decays only like $1/\tau$. Ten times the cells take ten
        times as long."""
    )
else:
    say(
        """Some lineages never end at these rates, so each curve levels off at its long-run TCP,
        which falls geometrically with the number of cells that can found such a lineage."""
    )

# %% [markdown]
# ## What to take away
#
# - To find TCP$(t^*)$, follow two ordinary differential equations backwards from $t^*$. They give
#   the fate of one cell's lineage.
# - Constant rates need one solve in all. Rates that vary need one for each $t^*$.
# - Work with the chances of survival, which keep their digits when the tumour is large.
#
# ## Exercises
#
# **Exercise 1.** Solve $\partial V/\partial t = t\,\partial V/\partial x$ with $V(x, 0) = \sin x$
# for $V(0, t)$, by hand and with `tc.final_value`.

# %% tags=["hide-cell"]
ends = np.array([0.5, 1.0, 2.0])
solved = tc.final_value(lambda x, t: [t], lambda x: np.sin(x[0]), [0], ends)
say(
    r"""The characteristic has $dx/dt = -t$ and $x(t^*) = 0$, so $x(0) = t^{*2}/2$ and $V(0,
    t^*) = \sin(t^{*2}/2)$."""
)
table({"t": ends, "final_value": solved, "by hand": np.sin(ends**2 / 2)})

# %% [markdown]
# **Exercise 2.** Suppose that treatment stops part of the way, and no cell dies after that. What
# is the TCP at later times? Argue from the characteristic, and then check.

# %% tags=["hide-cell"]
stop = days[2]
treated = tc.Hazard(lambda t: death_a * (t < stop), lambda t: death_q * (t < stop), breaks=[stop])
ends = stop * np.array([0.5, 1, 2, 4])
untreated = tc.Model(mu=mu, gamma=gamma, f=f, death_a=0, death_q=0)
say(
    f"""Let it stop on day {num(stop)}. With no death, $F(0, 0) = 0$. Going back from any later
    $t^*$, the curve therefore rests at the origin until it reaches that day, so the TCP stays
    at the value it had then."""
)
table(
    {
        "time (days)": ends,
        "treatment stops": tc.tcp(untreated, ends, *few, treatment=treated),
        "treatment goes on": tc.tcp(model, ends, *few),
    }
)
