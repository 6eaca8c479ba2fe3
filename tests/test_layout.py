"""The three packages keep to the map in tcp_core's docstring."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from books import ROOT

from tcp_core.treatments import schedule
from tcp_files import shorthand
from tcp_files.schedule import units

# Each layer may import from itself and from those before it.
LAYERS = [
    ["tcp_files"],
    ["tcp_core._checks", "tcp_core._compiled"],
    ["tcp_core.model"],
    ["tcp_core.treatments"],
    ["tcp_core.solver"],
    [
        f"tcp_core.{name}"
        for name in ("control", "phases", "characteristics", "master", "gillespie", "branching")
    ],
    ["tcp_core.analysis"],
    ["tcp_core.__init__"],
    ["tcp_book"],
    ["tcp_core.plots", "tcp_core.publish"],  # the released aliases
]


def imports():
    """For each of our modules, the others that it imports."""
    paths = {}
    for path in ROOT.glob("tcp_*/**/*.py"):
        paths[".".join(path.relative_to(ROOT).with_suffix("").parts)] = path
    graph = {}
    for module, path in paths.items():
        names = []
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                base = resolve_name(relative, module.rpartition(".")[0])
                names += [[f"{base}.{alias.name}", base] for alias in node.names]
            elif isinstance(node, ast.Import):
                names += [[alias.name] for alias in node.names]
        graph[module] = set()
        for choices in names:
            files = [file for name in choices for file in (name, f"{name}.__init__")]
            graph[module].update([file for file in files if file in paths][:1])
    return graph


def level(module):
    (found,) = (i for i, layer in enumerate(LAYERS) if module.startswith(tuple(layer)))
    return found


def test_imports_run_downwards_with_no_circle():
    graph = imports()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)
    for module, imported in graph.items():
        assert [other for other in imported if level(other) > level(module)] == [], module


def test_the_parsers_keep_to_the_cores_limits():
    assert shorthand.MAX_FRACTIONS == schedule.MAX_FRACTIONS
    assert shorthand.LARGEST_UNLABELLED_DOSE == schedule.LARGEST_USUAL_DOSE
    assert units.LARGEST_SLOW_DOSE == schedule.LARGEST_SLOW_DOSE


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("tcp_core", "numba matplotlib IPython nbformat yaml pydicom openpyxl shapely tcp_book"),
        ("tcp_book.chapter, tcp_book.course, tcp_book.scales", "sphinx papermill jupytext"),
    ],
)
def test_importing_loads_only_what_is_needed(modules, unwanted):
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "scipy" in loaded
    assert not {*unwanted.split()} & {*loaded}
