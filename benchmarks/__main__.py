"""Prints the table of book/manual/performance.md. Name groups to run only those."""

import argparse
import os
import platform
from importlib.metadata import version

from . import book, branching, dicom, plans, simulation, solver

GROUPS = {
    "simulation": simulation.rows,
    "solver": solver.rows,
    "branching": branching.rows,
    "plans": plans.rows,
    "dicom": dicom.rows,
    "book": book.rows,
}
PACKAGES = ("numpy", "scipy", "numba", "rebop", "gillespy2")

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
names = parser.parse_args().groups or list(GROUPS)
if unknown := set(names) - set(GROUPS):
    parser.error(f"no group named {unknown.pop()}; choose from {', '.join(GROUPS)}")

print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
print(", ".join(f"{name} {version(name)}" for name in PACKAGES))
print("\n| Work | Ours | Against | Outcome |\n|---|---|---|---|")
for name in names:
    for row in GROUPS[name]():
        print(row, flush=True)
