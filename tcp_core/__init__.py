"""Tumour control probability for active and quiescent cells. Time is in days, dose in Gy.

The top level is the paper, section by section:

    model.py            the six reactions and the mean equations                Section 2
    master.py           the master equation, solved directly                    Section 2
    phases.py           fixed points, the long-run TCP, the phase boundaries    Section 2
    characteristics.py  the final-value method, for any first-order PDE         Section 3
    control.py          the TCP, by that method                                 Section 3
    gillespie/          stochastic simulation                                   Section 4
    branching/          the method of Section 3, for any kinds of cell

Three folders hold the rest. The first builds on those modules, and they on the other two:

    analysis/           dose–response, uneven dose, the older approximations, sweeps
    solver/             how control.py follows one lineage backwards: equations and integrator
    treatments/         schedules, radiation, drugs, repopulation, dose histograms, their timeline

model.py, _checks.py (arguments) and _compiled.py (numba's settings) serve all of them.
Users' files are read by tcp_files. plots.py and publish/ are only aliases of parts of tcp_book.
"""

from ._checks import InputWarning
from .analysis.approximations import dawson_hillen, lq_binomial, lq_poisson, zaider_minerbo
from .analysis.dose import (
    DoseResponse,
    cutoff_dose_rate,
    dose_for_tcp,
    dose_rate_for_tcp,
    dose_response,
    population_tcp,
)
from .analysis.independence import independent_compartments
from .analysis.sweep import sweep
from .analysis.uneven_dose import PlanTCP, plan_tcp
from .branching.tumour import Branching
from .characteristics import characteristic, final_value
from .control import log_tcp, tcp, time_to_control
from .gillespie.cost import expected_events
from .gillespie.driver import simulate
from .gillespie.runs import Runs
from .master import MasterSolution, solve_master
from .model import REACTIONS, Model, characteristic_field, mean_populations
from .phases import (
    FixedPoint,
    critical_death_a,
    critical_mu,
    fixed_points,
    growth_rate,
    stable_mix,
    tcp_limit,
)
from .treatments.dvh import DVH
from .treatments.hazard import Drug, Hazard
from .treatments.radiation import Radiation, Sensitivity
from .treatments.repopulation import Repopulation
from .treatments.schedule import Schedule, published_schedules

__version__ = "0.4.0"

__all__ = [
    "DVH", "REACTIONS", "Branching", "DoseResponse", "Drug", "FixedPoint", "Hazard", "InputWarning",
    "MasterSolution", "Model", "PlanTCP", "Radiation", "Repopulation", "Runs", "Schedule",
    "Sensitivity", "characteristic", "characteristic_field", "critical_death_a", "critical_mu",
    "cutoff_dose_rate", "dawson_hillen", "dose_for_tcp", "dose_rate_for_tcp", "dose_response",
    "expected_events", "final_value", "fixed_points", "growth_rate", "independent_compartments",
    "log_tcp", "lq_binomial", "lq_poisson", "mean_populations", "plan_tcp", "population_tcp",
    "published_schedules", "simulate", "solve_master", "stable_mix", "sweep", "tcp", "tcp_limit",
    "time_to_control", "zaider_minerbo",
]  # fmt: skip
