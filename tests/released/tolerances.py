"""How closely a released number must be met: as closely as its method delivers, and no more.

Processors round differently, so an adaptive method may take other steps and stop elsewhere.
"""

import re

import pytest

# Counts of verdicts, which are judgements; and sampling noise, which follows the number of runs.
MAY_CHANGE = ("claims_", "largest_gap_many_runs")

# A pattern for the key, then the relative and the absolute tolerance. The first to match is used.
METHODS = [
    # Closed forms, counts and values that were picked: only rounding.
    (r"^(growth_rate|tcp_limit|plan_mean_dose|plan_fractions)$|_bed(_\d)?$", 1e-10, 0),
    (r"no_difference|observed_gain|_alpha_[aq]$|^head_and_neck_beta$", 1e-10, 0),
    # The largest value on a grid of days, which moves a little with the grid.
    (r"^(gap_across_f|independence_error)_", 1e-3, 0),
    # A fit stops once its score gains under 1e-8 in a step, which may be short of the minimum.
    (r"^(prostate|head_and_neck)_.*_score$", 1e-6, 0),
    # A score is flat at its minimum, so that fixes the parameters only to √1e-8 = 1e-4. What is
    # predicted from them can be a few times worse.
    (r"_left_out$|_from_chart$|^(prostate|head_and_neck|new_trials|artscan|delay_cost)_", 1e-3, 0),
    (r"^shortcut_error_in_points$", 1e-3, 0),  # also from a fitted tumour
    # The accuracies that plan_tcp and population_tcp promise.
    (r"^plan_tcp$", 0, 1e-8),
    (r"^plan_population_tcp$", 0, 1e-6),
    (r"population_tcp$", 0, 1e-7),
    # Differences of two doses of up to 100 Gy, each good to 1e-7. The first are stored rounded.
    (r"^course_d50_span_", 0, 1.1e-4),
    (r"^d50_span_|dose_to_spare", 0, 2e-5),
    # The accuracy that tcp promises. With one seed, a simulation's error is as good.
    (r"_tcp(_\d)?$|^simulation_rms", 0, 1e-9),
    # The rest are days and doses at which log_tcp, good to 1e-7, reaches a target.
    (r"", 1e-7, 0),
]


def differing(before, now):
    """The numbers that have moved by more than their method allows, as pairs of old and new."""
    moved = {}
    for key, value in before.items():
        relative, absolute = next(bounds for pattern, *bounds in METHODS if re.search(pattern, key))
        expected = pytest.approx(value, rel=relative, abs=absolute)
        if not key.startswith(MAY_CHANGE) and now[key] != expected:
            moved[key] = value, now[key]
    return moved
