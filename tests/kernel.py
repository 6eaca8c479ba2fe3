"""Runs a notebook as plain Jupyter and papermill do, in a real kernel that the tests share."""

import ast
import atexit
import csv
import io
import os
import pickle
import re
import tempfile
from copy import deepcopy
from functools import cache

import jupytext
import nbformat
from books import ROOT, spoken
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager
from papermill.translators import PythonTranslator

from tcp_book import _records as records

TIMEOUT = 600  # seconds for one cell
# A warning that no parameter caused is an error.
NEW_NOTEBOOK = """
if "_patch" in dir():
    _patch.undo()
%reset -f
import os as _os, warnings as _warnings, pytest as _pytest, tcp_core as _tc
import matplotlib.pyplot as _plt
_os.chdir({folder!r})
_plt.close("all")
_patch = _pytest.MonkeyPatch()
_warnings.resetwarnings()
_warnings.simplefilter("error")
_warnings.filterwarnings("always", category=_tc.InputWarning, module="parameters")
"""


class CellError(Exception):
    """A cell raised. The message is the error's name and value."""


@cache
def _client():
    class Manager(KernelManager):  # of this interpreter, whatever kernels are registered
        kernel_spec = KernelSpec(argv=["python", "-m", "ipykernel", "-f", "{connection_file}"])

    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    manager = (
        Manager(transport="ipc", ip=f"{folder.name}/kernel") if os.name == "posix" else Manager()
    )
    manager.start_kernel()
    atexit.register(manager.shutdown_kernel, now=True)
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(TIMEOUT)
    return client


def execute(code):
    """The outputs of one cell."""
    outputs = []

    def keep(message):
        if message["msg_type"] in ("stream", "display_data", "execute_result"):
            outputs.append(nbformat.v4.output_from_msg(message))

    reply = _client().execute_interactive(code, output_hook=keep, timeout=TIMEOUT)["content"]
    if reply["status"] != "ok":
        print(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(reply["traceback"])))
        raise CellError(f"{reply['ename']}: {reply['evalue']}")
    return outputs


def value(expression):
    """Its value in the notebook that ran last. The library's objects can be fetched too."""
    (output,) = execute(f"__import__('cloudpickle').dumps(({expression}))")
    return pickle.loads(ast.literal_eval(output.data["text/plain"]))


class Run(dict):
    """An executed notebook, with ways to read it."""

    def again(self):
        """A second "Run All" in the same kernel."""
        cells = deepcopy(self["cells"])
        for cell in cells:
            if cell.cell_type == "code":
                cell.outputs = execute(cell.source)
        return Run(cells=cells)

    @property
    def said(self):
        return spoken(self)

    @property
    def numbers(self):
        return records.summary(self)["numbers"]

    def figure(self, name):
        """Its caption, and the rows of its data."""
        (found,) = (r for r in map(records.of, records.outputs(self)) if r.get("figure") == name)
        return found["caption"], list(csv.DictReader(io.StringIO(found["csv"])))


@cache
def source(page):
    """The script of a pair, so that it can be tested before a refresh, or else the notebook."""
    script = (ROOT / page).with_suffix(".py")
    return jupytext.read(script if script.exists() else ROOT / page)


def run(page, until=None, only=lambda cell: True, before="", **values):
    """Run a page, such as "notebooks/model", with ``values`` set as papermill sets them.

    It stops at the heading ``until``. Code given as ``before`` may use ``_patch``, a MonkeyPatch.
    """
    cells = []
    for cell in filter(only, source(page).cells):
        if until and cell.cell_type == "markdown" and f"## {until}" in cell.source:
            break
        cells.append(cell)
        if values and "parameters" in cell.metadata.get("tags", []):
            cells.append(nbformat.v4.new_code_cell(PythonTranslator.codify(values)))
    execute(NEW_NOTEBOOK.format(folder=str((ROOT / page).parent)) + before)
    return Run(cells=cells).again()
