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
# # Does the model predict trials?
#
# A randomised trial gives two schedules to like groups of patients, and counts how many tumours
# each controls. A useful model should predict the difference.
#
# We try this in cancers of the prostate and of the head and neck: first with the paper's values,
# then with parameters fitted to eleven trials, and last on four new ones. The chapter has no
# parameters, but you can add trials. The numbers and figures will follow; our conclusions are about
# our fifteen alone.

# %% [markdown] tags=["remove-cell"]
# *To run this notebook, install its library: in a clone of the book's repository, run
# `pip install ".[book]"`. Then run all cells.*

# %% tags=["parameters"]

# %% jupyter={"source_hidden": true} tags=["hide-input", "setup"]
import csv
import textwrap
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numba import njit
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, least_squares
from scipy.special import ndtri

import tcp_core as tc
from tcp_book import course, plots, sources
from tcp_book.chapter import num, plain, read_parameters, say, show, table

given = read_parameters()

# %% [markdown]
# ## The trials
#
# Each trial has a *standard* arm, its control group, which had about 2 Gy each weekday. The other
# arms changed the dose, the fractions or the time. Our calendars are idealised: a Monday start, no
# holidays, and six hours between the fractions of one day.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
SITES = ["prostate", "head and neck"]


@dataclass(frozen=True)
class Arm:
    name: str
    schedule: tc.Schedule
    patients: int
    controlled: float

    def __post_init__(self):
        if not 0 < self.controlled < 1:
            raise ValueError(
                "controlled must be above 0 and below 1 (100%)"
            )
        if not self.patients >= 1:
            raise ValueError("patients must be at least 1")
        if not self.schedule.total_dose or self.schedule.durations.any():
            raise ValueError(
                "schedule must have a dose, in instant fractions"
            )


class Trial:
    def __init__(self, site, name, standard, *others):
        if site not in SITES:
            raise ValueError(f"{name}: we fit only {SITES}, not {site!r}")
        if standard.name != "standard" or not others:
            raise ValueError(
                f"{name}: give the arm 'standard', then others"
            )
        self.site, self.name = site, name
        self.standard, self.others = standard, others


def arm_of(row):
    calendar = "{fractions_a_day}/day {days_a_week}/week".format_map(row)
    doses = "{fractions}x{gy_per_fraction}".format_map(row)
    try:
        schedule = tc.Schedule.parse(f"{doses} {calendar}").with_break(
            int(row["pause_after_fraction"] or 0),
            float(row["pause_days"] or 0),
        )
        share = float(row["percent_controlled"]) / 100
        return Arm(row["arm"], schedule, int(row["patients"]), share)
    except ValueError as error:
        raise ValueError(f"{row['trial']}, {row['arm']}: {error}") from None


data_file = Path("trial_arms.csv")
if not data_file.exists():  # use the copy that came with the library
    data_file = sources.packaged() / "notebooks" / data_file
with data_file.open(encoding="utf-8-sig") as file:
    rows = list(csv.DictReader(file, restval=""))
arms = defaultdict(list)
for row in rows:
    arms[row["trial"]].append(arm_of(row))
trials = {}
for row in rows:
    name, site = row["trial"], row["site"]
    if trials.setdefault(name, Trial(site, name, *arms[name])).site != site:
        raise ValueError(f"{name}: its arms must all be of one site")


# %% jupyter={"source_hidden": true} tags=["remove-input"]
def show_rows(headings, lines):
    table(dict(zip(headings, zip(*lines, strict=True), strict=True)))


def key(*words):
    """A name for results.json."""
    return "_".join(words).lower().replace(" ", "_").replace("'", "")


lines = defaultdict(list)
for row in rows:
    name = plain(row["trial"]) if row["arm"] == "standard" else ""
    if name and row["report"].isalnum():
        name = f"[{name}](../book/references.md#{row['report']})"
    arm = arm_of(row)
    dose = f"{len(arm.schedule)} × {arm.schedule.doses[0]:g} Gy"
    size, outcome = f"{arm.patients:,}", f"{row['percent_controlled']}%"
    if row["patients_seen_in"] == "not confirmed":
        size += "‡"
    if row["outcome_seen_in"] == "secondary source":
        outcome += "†"
    days = int(arm.schedule.end) + 1
    lines[row["site"]].append(
        [name, plain(arm.name), dose, days, size, outcome]
    )
for site in SITES:
    headings = ["Arm", "Fractions", "Days", "Patients", "Controlled"]
    show_rows([site.capitalize(), *headings], lines[site])

# %% [markdown]
# We did not read the full reports. Outcomes marked † are second-hand, and our others are from
# abstracts. We could not confirm the numbers of patients marked ‡, which set only the error bars
# and weights. [trial_arms.csv](trial_arms.csv) has each endpoint, source and assumption. Rows that
# you add there, for either site, join the fits.
#
# For the prostate, "controlled" means free of failure at five years, where a rise in the blood
# marker PSA counts as failure. For the head and neck it means no recurrence in or near the tumour,
# at two, five or ten years. The patients differ too, so we compare arms only *within* a trial.
#
# ## How to score a model
#
# Nobody knows how many cells the trials' tumours had. We choose that number, $n$, so that the model
# gets the standard arm right, and ask it to predict the other arms. Lineages are independent, so
#
# <a id="eq-risk"></a>
#
# $$
# \begin{aligned}
# \mathrm{TCP} &= e^{-n u}, \\
# u &= -s \ln a - (1 - s) \ln q .
# \end{aligned}
# $$
#
# Here $a$ and $q$ are the chances that the lineage of one active or one quiescent cell dies out
# during the course, from [the survival equations](final_value.ipynb#eq-survival). The share $s$
# that start active is [the stable mix](f_sensitivity.ipynb#eq-stable-mix). We call $u$ the *risk
# per cell*.
#
# As in [the chapter on schedules](schedules.ipynb), each patient's two values of $\alpha$ are
# multiplied by a log-normal factor $k$, with mean 1 and a standard deviation that we call the
# *spread*. The share of patients who are controlled is an average over $k$:
#
# <a id="eq-arm"></a>
#
# $$
# P = \left\langle e^{-n u(k)} \right\rangle_k .
# $$
#
# In the folded cell, a model's `log_risk` gives $\ln u$ for 200 patients, at equally spaced
# quantiles of $k$. It solves at six values of $k$, and interpolates.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
PAPER = course.three_tumours()["the paper's"].tumour
QUANTILES = ndtri((np.arange(200) + 0.5) / 200)  # of a standard normal
# Past k = 2, every patient is cured.
SOLVED_AT = np.array([0.1, 0.35, 0.65, 0.95, 1.3, 2])
SPLINE = CubicSpline(SOLVED_AT, np.eye(len(SOLVED_AT)))
STEP = 1 / 8  # days


@cache
def patients(spread):
    """The factor k, for each patient."""
    sigma = np.sqrt(np.log(1 + spread**2))
    return np.exp(sigma * QUANTILES - sigma**2 / 2)


@cache
def spline_weights(spread):
    """Turns values at SOLVED_AT into one for each patient."""
    return SPLINE(patients(spread).clip(max=SOLVED_AT[-1]))


@cache
def time_steps(schedule, onset):
    """Times that cover the course closely, and the dose at each."""
    times = np.union1d(np.arange(0, schedule.end, STEP), schedule.days)
    times = np.union1d(times, [min(onset, schedule.end)])
    doses = np.zeros_like(times)
    doses[np.searchsorted(times, schedule.days)] = schedule.doses
    return times, doses


# The fits need tens of thousands of solves. tc.log_tcp gives the same
# answers, but spends most of so short a solve in preparing for it.
@njit
def solve_backwards(y, times, doses, lq, early, late, onset):
    """The survival equations, by Runge-Kutta. y has a row for each k."""

    def slope(y_a, y_q, mu, gamma, f):
        m = f * y_a + (1 - f) * y_q
        return mu * m * (2 - m) - mu * y_a, gamma * (y_a - y_q)

    alpha_a, beta_a, alpha_q, beta_q = lq
    for i in range(len(times) - 1, -1, -1):
        d, h = doses[i], times[i] - times[max(i - 1, 0)]
        mu, gamma, f = late if times[i] > onset else early
        for row in range(len(y)):
            k, y_a, y_q = SOLVED_AT[row], y[row, 0], y[row, 1]
            if d > 0:
                y_a *= np.exp(-k * alpha_a * d - beta_a * d * d)
                y_q *= np.exp(-k * alpha_q * d - beta_q * d * d)
            a1, q1 = slope(y_a, y_q, mu, gamma, f)
            a2, q2 = slope(y_a + h / 2 * a1, y_q + h / 2 * q1, mu, gamma, f)
            a3, q3 = slope(y_a + h / 2 * a2, y_q + h / 2 * q2, mu, gamma, f)
            a4, q4 = slope(y_a + h * a3, y_q + h * q3, mu, gamma, f)
            y[row, 0] = y_a + h / 6 * (a1 + 2 * a2 + 2 * a3 + a4)
            y[row, 1] = y_q + h / 6 * (q1 + 2 * q2 + 2 * q3 + q4)


@cache
def stable_mix(f):
    s = tc.stable_mix(replace(PAPER.model, f=f))
    return np.array([s, 1 - s])


@cache
def solved_log_risk(schedule, lq, early, late, onset):
    """The log of u at each k of SOLVED_AT."""
    y = np.ones((len(SOLVED_AT), 2))
    numbers = [tuple(map(float, values)) for values in (lq, early, late)]
    solve_backwards(y, *time_steps(schedule, onset), *numbers, float(onset))
    return np.log(-np.log1p(-y) @ stable_mix(f=early[2]))


@dataclass(frozen=True)
class TwoCompartments:
    alpha_a: float = PAPER.sensitivity.alpha_a
    alpha_q: float = PAPER.sensitivity.alpha_q
    beta: float = PAPER.sensitivity.beta_a
    beta_q: float | None = None  # None: the same as beta
    spread: float = 0.2
    f: float = PAPER.model.f
    pace: float = 1  # multiplies the paper's rates of dividing and waking
    rate: float = 0  # of both, from the onset; 0: no repopulation
    onset: float = 28
    late_f: float = 0.9

    def log_risk(self, schedule):
        beta_q = self.beta if self.beta_q is None else self.beta_q
        lq = self.alpha_a, self.beta, self.alpha_q, beta_q
        mu, gamma = PAPER.model.mu, PAPER.model.gamma
        early = self.pace * mu, self.pace * gamma, self.f
        late = (self.rate, self.rate, self.late_f) if self.rate else early
        solved = solved_log_risk(schedule, lq, early, late, self.onset)
        return spline_weights(self.spread) @ solved


@dataclass(frozen=True)
class Constant:
    gain: float = 0  # 0 is "no difference"


# %% [markdown]
# Now we can predict each arm's gain over the standard one. A model should beat two guesses that
# know no biology: that the schedule makes **no difference**, and that every new schedule brings one
# **constant gain**.


# %%
def controlled(log_n, log_risk):
    """The share P, from each patient's log u."""
    return np.exp(-np.exp(log_n + log_risk)).sum() / len(log_risk)


def log_cells(model, arm):
    """The log of the n at which the model gets this arm right."""
    log_risk = model.log_risk(arm.schedule)
    return brentq(
        lambda log_n: controlled(log_n, log_risk) - arm.controlled, -50, 200
    )


def predicted(model, trial):
    if isinstance(model, Constant):
        return np.full(len(trial.others), model.gain)
    log_n = log_cells(model, trial.standard)
    shares = []
    for arm in trial.others:
        shares.append(controlled(log_n, model.log_risk(arm.schedule)))
    return np.array(shares) - trial.standard.controlled


# %% [markdown]
# A trial is itself uncertain. The share $P_i$ controlled in an arm has a variance $v_i$, which is
# $P_i (1 - P_i)$ over its number of patients. So its gain over the standard arm has $v_i + v_0$.
# Two gains over the *same* arm share its luck, and have a covariance of $v_0$. We put these in a
# matrix $C$, and score a model by
#
# <a id="eq-score"></a>
#
# $$
# \chi^2 = \sum_{\text{trials}} \epsilon^{\mathsf T} C^{-1} \epsilon ,
# $$
#
# where $\epsilon$ holds a trial's predicted gains less the observed ones. For two arms this is the
# squared error over its variance, so a right model scores about 1 for each comparison.


# %%
@cache
def observed(trial):
    """The gains over the standard arm, and their covariance C."""
    arms = [trial.standard, *trial.others]
    shares = np.array([arm.controlled for arm in arms])
    v = shares * (1 - shares) / [arm.patients for arm in arms]
    return shares[1:] - shares[0], np.diag(v[1:]) + v[0]


def score(model, trial):
    gains, covariance = observed(trial)
    errors = predicted(model, trial) - gains
    return errors @ np.linalg.solve(covariance, errors)


# %% [markdown]
# ## The paper's values miss our trials
#
# The paper's values only illustrate a method, but we start there, with a spread of 0.2. Gains are
# in percentage points: from 60% to 70% is ten points.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
paper = TwoCompartments()


def style(model):
    """In every figure, a filled mark means a model with regrowth."""
    if model is paper:
        mark = {"marker": "s", "ms": 5, "color": plots.INK}
        names = ["paper's values"]
    elif isinstance(model, TwoCompartments):
        mark = {"marker": "o", "color": plots.BLUE}
        names = ["two compartments", "with repopulation"]
    else:
        mark = {"marker": "D", "ms": 5, "color": plots.RED}
        names = ["Poisson LQ", "LQ with time factor"]
    if model.rate:
        return mark | {"label": names[1]}
    return mark | {"label": names[0], "mfc": "w"}


def comparisons(trials):
    """Each comparison's name, observed gain and 95% margin, in points."""
    data = defaultdict(list)
    for trial in trials:
        gains, covariance = observed(trial)
        data["comparison"] += [
            f"{trial.name}, {a.name}" for a in trial.others
        ]
        data["observed"].extend(100 * gains)
        data["95% margin"].extend(100 * 1.96 * np.sqrt(np.diag(covariance)))
    return data


def points(models, trials):
    """The gains in points, where models[trial] predicts each trial."""
    return 100 * np.concatenate([predicted(models[t], t) for t in trials])


def forest(trials, predictors):
    """Draw each predictors[name][trial], and return the figure's numbers."""
    groups = [[t for t in trials if t.site == site] for site in SITES]
    groups = [group for group in groups if group]
    counts = [sum(len(trial.others) for trial in group) for group in groups]
    height = 1.6 + (0.2 + 0.05 * len(predictors)) * sum(counts)
    figure = plt.figure(figsize=(6.2, height))
    axes = np.ravel(
        figure.subplots(len(groups), sharex=True, height_ratios=counts)
    )
    data, legend = defaultdict(list), {}
    for ax, group in zip(axes, groups, strict=True):
        names, seen, half = map(np.array, comparisons(group).values())
        y = np.arange(len(names))
        ax.use_sticky_edges = False
        bars = ax.barh(y, 2 * half, 0.84, seen - half, color=plots.SHADE)
        ax.vlines(seen, y - 0.42, y + 0.42, color=plots.INK, lw=1.5)
        ax.axvline(0, color=plots.GREY, lw=1, ls=":")
        labels = [textwrap.fill(name, 32, max_lines=2) for name in names]
        ax.set_yticks(y, labels, size=10, parse_math=False)
        ax.set_ylim(len(y) - 0.4, -0.6)
        ax.set_ylabel(group[0].site.replace(" and ", "\nand "))
        data["comparison"] += names.tolist()
        data["observed"].extend(seen.round(1))
        data["95% margin"].extend(half.round())
        for i, (name, models) in enumerate(predictors.items()):
            x, look = points(models, group), style(models[group[0]])
            shift = 0.2 * (i - (len(predictors) - 1) / 2)
            (line,) = ax.plot(x, y + shift, ls="", **look)
            legend[line.get_label()] = line
            data[name].extend(x.round())
    ax.set_xlabel("gain over the standard arm (points)")
    figure.align_ylabels()
    legend = dict(sorted(legend.items(), reverse=True))
    legend["observed, 95%"] = bars
    figure.legend(
        legend.values(), legend, loc="outside upper center", ncols=3
    )
    return {"data": data, "rows": range(sum(counts))}


show(
    "trials_at_paper_values",
    caption="""Predictions at the paper's values, against the observed gains
    (black ticks) and their 95% intervals (grey bars).""",
    alt="A row for each comparison, with its interval and one prediction.",
    **forest(
        trials.values(),
        {"predicted": dict.fromkeys(trials.values(), paper)},
    ),
)

# %% [markdown]
# In RT01 and the Dutch trial, dose matters far too much. In the head and neck some predictions even
# have the wrong sign. To see why, we change the paper's tumour in two ways.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
changed = {
    "Paper's values": paper,
    "No dividing or waking": replace(paper, pace=0),
    "Quiescent α/β of 10 Gy": replace(paper, beta_q=paper.alpha_q / 10),
}
neck_trials = [
    trial for trial in trials.values() if trial.site == "head and neck"
]
seen = comparisons(neck_trials)
gains = {"Observed": np.array(seen["observed"])}
for name, model in changed.items():
    gains[name] = points(dict.fromkeys(neck_trials, model), neck_trials)
wrong = gains["Observed"] * gains["Paper's values"] < 0
say(
    f"These {wrong.sum()} have the wrong sign. The gains are in points.",
    wrong_way_at_paper_values=wrong.sum(),
)
names = [plain(name) for name in np.array(seen["comparison"])[wrong]]
table(
    {"Arm": names} | {name: x[wrong].round() for name, x in gains.items()}
)

# %% [markdown]
# There are two causes. DAHANCA and IAEA-ACC gave the same dose in a week less. The paper's tumour
# grows slowly, and time lets its resistant quiescent cells wake, so a *longer* course cures it more
# often. But the twice-a-day arms of RTOG 9003 and EORTC 22791 take as long as their standard arms.
# They go wrong because the quiescent $\alpha/\beta$, at 2.8 Gy, makes small fractions weak. RTOG
# 9003's split course, which also gave less dose, stays wrong under either change.
#
# ## Fitted, only our head-and-neck trials need regrowth
#
# Head-and-neck tumours begin to regrow much faster after about four weeks of treatment
# ([Withers et al., 1988](../book/references.md#withers1988)). In our version of this
# *repopulation*, from day 28 cells divide and wake at one new rate, and $f$ rises to 0.9. We fit
# that rate, and the spread, by minimising the score.
#
# - **Prostate.** We keep the paper's two values of $\alpha$, which come from prostate cells. Most
#   of these trials test the size of a fraction, so we fit $\beta$ too.
# - **Head and neck.** We pick an $\alpha$ of 0.3 per Gy and the conventional $\alpha/\beta$ of 10
#   Gy for active cells. Quiescent cells get an $\alpha$ of 0.25.
#
# Our chief rival is the usual model of the clinic, **Poisson LQ**, which has one kind of cell. For
# fractions of $d_i$ Gy that end on day $T$,
#
# <a id="eq-time-factor"></a>
#
# $$
# \begin{aligned}
# \ln u = &-\sum_i \big(k \alpha d_i + \beta d_i^2\big) \\
# &+ \lambda \max(T - 28,\, 0) .
# \end{aligned}
# $$
#
# The last term is the *time factor*: regrowth at a rate $\lambda$ from day 28. This rival gets an
# $\alpha$ of 0.3 per Gy and the same freedoms as our own model.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
@dataclass(frozen=True)
class PoissonLQ:
    alpha: float = 0.3
    beta: float = 0.03
    spread: float = 0.5
    rate: float = 0  # λ
    onset: float = 28

    def log_risk(self, schedule):
        k, d = patients(self.spread), schedule.doses
        kill = k * self.alpha * d.sum() + self.beta * (d @ d)
        return self.rate * max(schedule.end - self.onset, 0) - kill


@cache
def weights(trial):
    """Errors times this matrix have squares that add up to the score."""
    return np.linalg.inv(np.linalg.cholesky(observed(trial)[1]))


def fit(start, free, trials):
    """The best model that differs from `start` only in the `free` values."""
    limits = {"beta": (0, 0.2), "spread": (0.05, 2), "gain": (-1, 1)}
    # With two compartments, division may not slow down.
    slowest = PAPER.model.mu if isinstance(start, TwoCompartments) else 0
    limits["rate"] = slowest, 2

    def with_values(values):
        return replace(
            start, **dict(zip(free, values.tolist(), strict=True))
        )

    def residuals(values):
        model, scaled = with_values(values), []
        for trial in trials:
            errors = predicted(model, trial) - observed(trial)[0]
            scaled.extend(weights(trial) @ errors)
        return scaled

    if not free:
        return Fit(start, free, trials)
    result = least_squares(
        residuals,
        [getattr(start, name) for name in free],
        bounds=np.transpose([limits[name] for name in free]),
        x_scale=[limits[name][1] for name in free],
        method="dogbox",
        diff_step=1e-5,  # well above the solver's error
    )
    return Fit(with_values(result.x), free, trials)


@dataclass
class Fit:
    """A fitted model, and all that the chapter asks about it."""

    model: TwoCompartments | PoissonLQ | Constant
    free: list[str]
    trials: list[Trial]

    @property
    def score(self):
        return sum(score(self.model, trial) for trial in self.trials)

    @cached_property
    def without(self):
        """For each trial, the model that is fitted to all the others."""
        models = {}
        for trial in self.trials:
            others = [other for other in self.trials if other is not trial]
            models[trial] = fit(self.model, self.free, others).model
        return models

    @cached_property
    def left_out(self):
        """Each trial's score, by name, when it played no part in the fit."""
        return {
            t.name: score(model, t) for t, model in self.without.items()
        }

    def holding(self, **values):
        return fit(replace(self.model, **values), self.free, self.trials)


def fit_all(site, ours, free):
    """Each model's Fit to the trials of one site."""
    starts = {
        "no difference": (Constant(), []),
        "constant gain": (Constant(), ["gain"]),
        "paper's values": (paper, []),
        "paper's values with fitted spread": (paper, ["spread"]),
        "two compartments": (ours, free),
        "with repopulation": (replace(ours, rate=0.3), [*free, "rate"]),
        "Poisson LQ": (PoissonLQ(), free),
        "LQ with time factor": (PoissonLQ(rate=0.2), [*free, "rate"]),
    }
    of_site = [trial for trial in trials.values() if trial.site == site]
    return {name: fit(*start, of_site) for name, start in starts.items()}


start = TwoCompartments(beta=0.03, spread=0.5)
prostate = fit_all("prostate", start, ["beta", "spread"])
start = replace(start, alpha_a=0.3, alpha_q=0.25)
head_and_neck = fit_all("head and neck", start, ["spread"])
fits = {"prostate": prostate, "head and neck": head_and_neck}

OURS = ["two compartments", "with repopulation"]
RIVALS = ["Poisson LQ", "LQ with time factor"]
fitted = {
    name: {trial: fits[trial.site][name].model for trial in trials.values()}
    for name in OURS
}
show(
    "trials_fitted",
    caption="""Two compartments, fitted to each site. In every figure of this
    chapter, a filled mark is a model with regrowth.""",
    alt="A row for each comparison, with its interval and two predictions.",
    **forest(trials.values(), fitted),
)

# %% [markdown]
# Without repopulation, the shorter courses of DAHANCA and IAEA-ACC gain almost nothing. So "the
# fit" and its rival have regrowth in the head and neck, and none in the prostate.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
def as_tumour(model, arm):
    """The library's form of a fit, with the cells that get this arm right."""
    cells = np.exp(log_cells(model, arm)) * stable_mix(f=model.f)
    lq = tc.Sensitivity(
        model.alpha_a, model.beta, model.alpha_q, model.beta
    )
    regrowth = tc.Repopulation(
        model.onset, model.rate, model.rate, model.late_f
    )
    rates = replace(PAPER.model, f=model.f)
    return course.Tumour(
        rates, lq, tuple(cells), None, regrowth if model.rate else None
    )


chosen = dict(zip(SITES, OURS, strict=True))
rival = dict(zip(SITES, RIVALS, strict=True))
best = {site: fits[site][chosen[site]] for site in SITES}
examples = {
    "prostate": trials["CHHiP"],
    "head and neck": trials["RTOG 9003"],
}
tumours, errors, numbers = {}, [], {}
for site, trial in examples.items():
    model = best[site].model
    tumours[site] = tumour = as_tumour(model, trial.standard)
    log_n = log_cells(model, trial.standard)
    for arm in [trial.standard, *trial.others]:
        course_given = tumour.model, tumour.treatment(arm.schedule)
        exact = tc.population_tcp(
            *course_given, model.spread, *tumour.cells
        )
        shortcut = controlled(log_n, model.log_risk(arm.schedule))
        errors.append(100 * abs(shortcut - exact))

# %% jupyter={"source_hidden": true} tags=["remove-input"]
for site, found in best.items():
    numbers[key(site, "cells")] = sum(tumours[site].cells)
    for name in ["alpha_a", "alpha_q", "beta", *found.free]:
        numbers[key(site, name)] = getattr(found.model, name)
say(
    f"""The prostate fit has β = {numbers["prostate_beta"]:.3f} per Gy² and a
    spread of {numbers["prostate_spread"]:.1f}. The head-and-neck fit has a
    spread of {numbers["head_and_neck_spread"]:.1f} and a rate of
    {numbers["head_and_neck_rate"]:.2f} per day. In CHHiP and RTOG 9003 our
    shortcut is within {max(errors):.1f} points of `tc.population_tcp`.""",
    shortcut_error_in_points=max(errors),
    **numbers,
)

# %% [markdown]
# ## Our trials do not show that two compartments beat one
#
# Even a wrong model can be bent to fit six or seven comparisons. A harder test is to leave each
# trial out in turn, fit the others, and predict the missing one.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
lines, numbers = [], {}
for name in prostate:
    line = [name]
    for site in SITES:
        found = fits[site][name]
        own, left_out = found.score, sum(found.left_out.values())
        line.append(
            f"**{left_out:.0f}**" + (f" ({own:.0f})" if found.free else "")
        )
        numbers[key(site, name, "score")] = own
        numbers[key(site, name, "left out")] = left_out
    lines.append(line)
rates = [
    model.rate for model in prostate["with repopulation"].without.values()
]
show_rows(["Model", "Prostate", "Head and neck"], lines)
say(
    """Scores on left-out trials are in bold, and those of the fit to all
    trials in brackets. Lower is better.""",
    prostate_folds_at_lowest_rate=np.isclose(rates, PAPER.model.mu).sum(),
    **numbers,
)
unseen = {
    n: prostate[n].without | head_and_neck[n].without for n in OURS + RIVALS
}
show(
    "trials_left_out",
    caption="Each trial as predicted from the other trials of its site.",
    alt="Four models' predictions for each trial, when it is left out.",
    **forest(trials.values(), unseen),
)

# %% [markdown]
# **On our six prostate trials**, two compartments and Poisson LQ both beat the two guesses, and so
# few trials cannot tell them apart. Regrowth makes both predict worse, though ours changes waking
# and $f$ even at its lowest rate.
#
# **On our five head-and-neck trials**, both beat the guesses only with regrowth, and still miss by
# more than chance would. Two compartments lead, but we *assumed* an $\alpha/\beta$ of 10 Gy, and an
# onset that Withers gives only to within a week. We also read CHART as a loss, though
# [its report](../book/references.md#saunders2010) calls the arms similar ($p$ = 0.2). We change
# each in turn.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
chart = trials["CHART"]
level = replace(chart.others[0], controlled=chart.standard.controlled)
tie = Trial(
    chart.site, chart.name, chart.standard, level, *chart.others[1:]
)
with_tie = [tie if trial is chart else trial for trial in neck_trials]

REGROWING = ["with repopulation", "LQ with time factor"]
variants, columns, numbers = {}, {}, {}
for name in REGROWING:
    found = head_and_neck[name]
    variants[name] = {
        "as above": found,
        "onset on day 21": found.holding(onset=21),
        "onset on day 35": found.holding(onset=35),
        "beta fitted too": fit(
            found.model, [*found.free, "beta"], neck_trials
        ),
        "CHART as a tie": fit(found.model, found.free, with_tie),
    }
    columns[name] = []
    for change, variant in variants[name].items():
        total = sum(variant.left_out.values())
        part = variant.left_out["CHART"]
        columns[name].append(f"**{total:.0f}** ({part:.0f})")
        numbers[key(name, change, "left out")] = total
        numbers[key(name, change, "from CHART")] = part
changes = [change.replace("beta", "β") for change in variants[name]]
table({"Head and neck": changes} | columns)
say("Scores on left-out trials, with CHART's part in brackets.", **numbers)

# %% [markdown]
# Among our five, CHART makes most of the lead, and as a tie it leaves the models nearly level. An
# onset on day 21 reverses their order, and puts both behind "no difference". With $\beta$ fitted
# too, neither beats it. Here the assumptions matter far more than the second compartment.
#
# ## Our trials do not determine *f*
#
# We hold $f$ at each of several values, and refit the other parameters. A value is ruled out, at
# the 95% level, if it raises the score by more than 3.84.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
RULED_OUT = 3.84  # the 95% point of χ² with one degree of freedom
f_grid, profiles = [0, 0.5, 0.7, 0.9, 1], {}
_, ax = plt.subplots(figsize=(6.2, 3.3))
for site, name, dash in zip(
    SITES, ["f", "late_f"], ["--", "-"], strict=True
):
    scores = np.array(
        [best[site].holding(**{name: f}).score for f in f_grid]
    )
    profiles[site] = scores - scores.min()
    look = style(best[site].model) | {"label": site, "ls": dash}
    ax.plot(f_grid, profiles[site], clip_on=False, **look)
ax.axhline(RULED_OUT, color=plots.GREY, lw=1, ls=":")
ax.text(0, RULED_OUT + 0.15, "ruled out above this line", color=plots.GREY)
ax.set_ylim(0, max(5, ax.get_ylim()[1]))
ax.set_xlabel("f", style="italic")
ax.set_ylabel("rise in the score")
plots.legend_above(ax)
show(
    "trials_profile",
    caption="""The score, less its lowest value. For the head and neck, $f$
    is the one that applies during repopulation.""",
    alt="The score against f for each site, and the 95% line.",
    data={"f": f_grid} | {site: x.round(1) for site, x in profiles.items()},
)

numbers, moves, folds = {}, [], []
for site, found in best.items():
    scores, cells = [], []
    for word, times in {"halved": 0.5, "as above": 1, "doubled": 2}.items():
        names = "alpha_a", "alpha_q", "beta"
        scaled = found.holding(
            **{n: times * getattr(found.model, n) for n in names}
        )
        numbers[key(site, "alpha", word, "score")] = scaled.score
        scores.append(scaled.score)
        cells.append(
            log_cells(scaled.model, examples[site].standard) / np.log(10)
        )
    moves.append(np.ptp(scores))
    folds.append(np.ptp(cells))
say(
    rf"""If we halve or double $\alpha$ and $\beta$, and refit, the scores move
    by at most {max(moves):.1f}, while $n$ spans {folds[0]:.0f} powers of ten
    in CHHiP and {folds[1]:.0f} in RTOG 9003.""",
    **numbers,
)

# %% [markdown]
# So our eleven trials rule out no $f$, nor half or twice our $\alpha$. Their fitted $n$ is no count
# of anything.
#
# ## The cost of a day's delay
#
# Withers estimated that, once repopulation has begun, each extra day of a head-and-neck course
# takes about 0.6 Gy to make good. To find ours, we put a week's pause into RTOG 9003's standard
# course, enlarge all its fractions until control is what it was, and divide the extra dose by
# seven.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
PAUSE = 7  # days
WITHERS = 0.6  # Gy a day
pauses_after = [5, 10, 15, 20, 25, 30]  # fractions


def matching_dose(model, arm, schedule):
    """The total dose on this calendar that does as well as the arm."""
    log_n = log_cells(model, arm)

    def gain(times):
        log_risk = model.log_risk(schedule.scaled(times))
        return controlled(log_n, log_risk) - arm.controlled

    return schedule.total_dose * brentq(gain, 0.5, 2, xtol=1e-8)


def daily_costs(model):
    arm = trials["RTOG 9003"].standard
    paused = [
        arm.schedule.with_break(after, PAUSE) for after in pauses_after
    ]
    doses = np.array([matching_dose(model, arm, each) for each in paused])
    return (doses - arm.schedule.total_dose) / PAUSE


def doubling_days(model):
    """The doubling time once repopulation has begun."""
    late = replace(
        PAPER.model, mu=model.rate, gamma=model.rate, f=model.late_f
    )
    return np.log(2) / tc.growth_rate(late)


compared = {
    name: head_and_neck[name].model
    for name in ["paper's values", *REGROWING]
}
costs = {name: daily_costs(model) for name, model in compared.items()}
_, ax = plt.subplots()
for name, cost in costs.items():
    ax.plot(pauses_after, cost, **style(compared[name]))
ax.axhline(0, color=plots.SHADE, lw=1, zorder=0)
ax.axhline(WITHERS, color=plots.GREY, lw=1, ls="--")
ax.text(5, WITHERS - 0.02, "Withers et al.", color=plots.GREY, va="top")
ax.set_xlabel("fractions given before the pause")
ax.set_ylabel("dose lost (Gy for each day)")
plots.legend_above(ax)
show(
    "trials_delay",
    caption="""The extra dose that makes good each day of a week's pause in
    35 × 2 Gy, for the paper's values and two head-and-neck fits.""",
    alt="Three models' costs against the time of the pause, and Withers's.",
    data={"fractions before the pause": pauses_after}
    | {name: cost.round(2) for name, cost in costs.items()},
)
on_paper, ours, on_lq = costs.values()
later = daily_costs(variants["with repopulation"]["onset on day 35"].model)
doubling = doubling_days(best["head and neck"].model)
say(
    f"""A day costs {num(round(on_paper.mean(), 2))} Gy at the paper's values,
    and {on_lq.mean():.2f} Gy in Poisson LQ. Two compartments give
    {ours.min():.1f} to {ours.max():.1f} Gy, or up to {later.max():.1f} with
    the onset on day 35. The fitted tumour doubles in {doubling:.1f} days once
    it repopulates, against about four for Withers.""",
    delay_cost_at_paper_values=on_paper.mean(),
    delay_cost_poisson_lq=on_lq.mean(),
    delay_cost_highest=ours.max(),
    delay_cost_lowest=ours.min(),
    delay_cost_highest_onset_on_day_35=later.max(),
    head_and_neck_doubling_days=doubling,
)

# %% [markdown]
# In the fit to our five trials a late pause costs least, because the cells born then are bunched in
# a few surviving lineages. Coming near 0.6 Gy is no independent test, since our onset is from
# Withers too.
#
# ## Our four new trials do not confirm the fits
#
# We chose the form of repopulation and the fixed values with our eleven trials in view, so even the
# left-out scores flatter us. Four more played no part: [PROFIT](../book/references.md#catton2017)†,
# [MD Anderson's](../book/references.md#hoffman2018),
# [ARTSCAN](../book/references.md#zackrisson2011) and
# [GORTEC 94-02](../book/references.md#bourhis2006)†. We freeze the fits and predict them. You can
# add a trial of either site to `new_trials`.


# %%
def with_boost(daily, last, dose):
    """Add a second fraction, six hours later, on the last few days."""
    days = [*daily.days, *(daily.days[-last:] + 6 / 24)]
    return tc.Schedule(days, [*daily.doses, *[dose] * last])


regular = tc.Schedule.regular
artscan = Trial(
    "head and neck", "ARTSCAN",
    # name, schedule, patients, share controlled
    Arm("standard", regular(34, 2), 375, 0.67),
    Arm("accelerated", with_boost(regular(23, 2), 20, 1.1), 375, 0.71),
)  # fmt: skip
gortec = Trial(
    "head and neck", "GORTEC 94-02",
    Arm("standard", regular(35, 2), 134, 0.34),
    Arm("very accelerated", regular(32, 2, per_day=2), 134, 0.58),
)  # fmt: skip
profit = Trial(
    "prostate", "PROFIT",
    Arm("standard", regular(39, 2), 598, 0.85),
    Arm("60 Gy", regular(20, 3), 608, 0.85),
)  # fmt: skip
md_anderson = Trial(
    "prostate", "MD Anderson",
    Arm("standard", regular(42, 1.8), 103, 0.846),
    Arm("72 Gy", regular(30, 2.4), 103, 0.893),
)  # fmt: skip
new_trials = [profit, md_anderson, artscan, gortec]

# %% jupyter={"source_hidden": true} tags=["hide-input"]
frozen = defaultdict(dict)  # the model that predicts each trial
for trial in new_trials:
    of_site = fits[trial.site]
    frozen["no difference"][trial] = of_site["no difference"].model
    frozen["constant gain"][trial] = of_site["constant gain"].model
    frozen["two compartments"][trial] = of_site[chosen[trial.site]].model
    frozen["Poisson LQ"][trial] = of_site[rival[trial.site]].model
show(
    "trials_new",
    caption="""New trials, as predicted by the frozen fits. Both models have
    regrowth (filled) in the head and neck, and none (open) in the prostate.""",
    alt="A row for each new comparison, with its interval and two predictions.",
    **forest(
        new_trials,
        {n: frozen[n] for n in ["two compartments", "Poisson LQ"]},
    ),
)

columns = {
    "Score": [*(plain(trial.name) for trial in new_trials), "**all**"]
}
seen, totals, misses = comparisons(new_trials)["observed"], {}, {}
for name, models in frozen.items():
    scores = [score(models[trial], trial) for trial in new_trials]
    totals[name] = sum(scores)
    misses[name] = np.mean(abs(points(models, new_trials) - seen))
    columns[name] = [
        *(f"{x:.1f}" for x in scores),
        f"**{totals[name]:.1f}**",
    ]
table(columns)
model = best["head and neck"].model
promised = 100 * predicted(model, artscan)[0]
found = 100 * observed(artscan)[0][0]
say(
    f"""Two compartments score {totals["two compartments"]:.0f} in all, and
    {score(model, artscan):.0f} on ARTSCAN alone, where they predict a gain of
    {promised:.0f} points and the trial found {found:.0f}. We can also average
    the errors, with no weight for a trial's size.""",
    artscan_predicted_gain=promised,
    artscan_observed_gain=found,
    artscan_score=score(model, artscan),
    **{key("new trials", name, "score"): x for name, x in totals.items()},
)
say(
    f"""Fitted to {len(trials)} randomised trials, the model misses the gain
    in control in {len(new_trials)} others by
    {misses["two compartments"]:.1f} percentage points on average, against
    {misses["Poisson LQ"]:.1f} for the usual model with one kind of cell, and
    {misses["no difference"]:.1f} for guessing no gain at all.""",
    quote="trials_headline",
    trials_fitted=len(trials),
    trials_new=len(new_trials),
    **{key("new trials", name, "error"): x for name, x in misses.items()},
)

# %% [markdown]
# On our four, both fits are about level with "no difference": a little worse by the score, and a
# little better by the average error. A constant gain beats them. They overshoot ARTSCAN, which
# makes most of their scores, and fall short of GORTEC. But four trials are few, and PROFIT was
# designed to find no difference. None of the four is a plain rise in dose, which the prostate fits
# predicted well in RT01 and the Dutch trial.
#
# These data are rough too. Control is at five years in PROFIT (a conference report gave 79% in both
# arms), eight at MD Anderson and two in the others. Outside PROFIT we assumed arms of equal size.
# We inferred ARTSCAN's numbers of fractions, and GORTEC allowed 31 or 32.
#
# ## Limits
#
# - **A trial does not measure the death of the last cell.** A patient can fail through disease that
#   was never irradiated, or count as controlled with living cells that have yet to show. Some
#   endpoints count any death as a failure. The fitted spread has to absorb all this.
# - **Our trials are well-known examples**, and no systematic review.
# - **The error bars tend to be too narrow.** They treat every patient as followed to the end.
# - **Much is left out**: hormone therapy, drugs, hypoxia, uneven dose and unfinished repair.
# - **Nothing here ranks treatments**, which are chosen as much for their harm to normal tissue.
#
# ## Try these tumours in the other chapters
#
# Our two fits come with the book as parameter files. Compare a trial with the TCP for *many
# patients* in [the chapter on schedules](schedules.ipynb):
#
# ```bash
# tcp-book params head-and-neck > tumour.yml    # or: prostate
# tcp-book run schedules -f tumour.yml
# ```
#
# Take care with the prostate file's $\alpha/\beta$. The patients whose outcome hangs on the
# schedule have a much lower $\alpha$ than the average one.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
model, long = best["prostate"].model, trials["CHHiP"].standard
short = trials["CHHiP"].others[0].schedule
equal = short.scaled(matching_dose(model, long, short) / short.total_dose)
# Equal BEDs: D + Σd² / (α/β) is the same for both courses.
squares = (
    equal.doses @ equal.doses - long.schedule.doses @ long.schedule.doses
)
apparent = squares / (long.schedule.total_dose - equal.total_dose)
say(
    rf"""The average patient's quiescent cells have an $\alpha/\beta$ of
    {model.alpha_q / model.beta:.0f} Gy. The group needs
    {equal.total_dose:.0f} Gy in {len(equal)} fractions to match CHHiP's
    standard arm, as if it were {apparent:.1f} Gy.
    [Vogelius and Bentzen (2020)](../book/references.md#vogelius2020) estimate
    1.6 Gy from clinical data.""",
    prostate_apparent_alpha_beta=apparent,
)

# %% [markdown]
# ## What to take away
#
# - The paper's illustrative values predict our eleven trials worse than "no difference" does.
# - Fitted models predict them better, though in the head and neck only with repopulation and the
#   values that we picked. That did not carry over to our four new trials, above all to ARTSCAN.
# - These fifteen trials do not show that two compartments are needed. Their lead over Poisson LQ in
#   the head and neck rests mostly on CHART.
# - The eleven say almost nothing about $f$, $\alpha$ or the number of cells.
#
# ## Exercises
#
# **Exercise 1.** Refit the head-and-neck trials with the paper's two values of $\alpha$, and an
# $\alpha/\beta$ of 10 Gy for the quiescent cells. Waking now makes a cell much easier to kill, so
# how fast must the tumour grow for delay to do harm? Does a good score make it plausible?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
usual = head_and_neck["with repopulation"]
resistant = usual.holding(alpha_a=0.487, alpha_q=0.155, beta=0.0155)
before = sum(usual.left_out.values())
after = sum(resistant.left_out.values())
cost = daily_costs(resistant.model)
say(
    f"""The score on left-out trials goes from {before:.0f} to {after:.0f}.
    This tumour doubles in {doubling_days(resistant.model):.1f} days, and a
    day's delay costs from {cost.min():.1f} to {cost.max():.1f} Gy. Set those
    beside Withers's four days and 0.6 Gy.""",
    resistant_left_out=after,
)

# %% [markdown]
# **Exercise 2.** We left RTOG 9003's fourth arm out of our fits. It gave 1.8 Gy on 30 weekdays, and
# a second fraction of 1.5 Gy on the last 12. It beat the standard arm, on the edge of significance
# ($p$ = 0.05). What do the models predict?

# %% jupyter={"outputs_hidden": true, "source_hidden": true} tags=["hide-cell"]
standard = trials["RTOG 9003"].standard
boost = replace(standard, schedule=with_boost(regular(30, 1.8), 12, 1.5))
fourth = Trial("head and neck", "RTOG 9003", standard, boost)
gains = [100 * predicted(model, fourth)[0] for model in compared.values()]
table({"Model": [*compared], "Gain (points)": np.round(gains)})
(margin,) = comparisons([fourth])["95% margin"]
say(
    f"""In arms of this size, a result on the edge of significance is a gain
    of roughly {margin:.0f} points."""
)
