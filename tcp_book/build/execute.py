"""Runs notebooks side by side with papermill, in kernels that cannot outlive the command."""

import logging
import os
import sys
import tempfile
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from .. import BuildError, _records
from .signals import uninterrupted

_MOST_KERNELS = 8
# Imports and figures make many objects that stay alive, so garbage is collected less often.
_LAUNCH = (
    "import gc, runpy; gc.set_threshold(100_000); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__', alter_sys=True)"
)


class _Kernels:
    """Starts kernels of this very interpreter, whatever kernels the user has registered."""

    def __init__(self, scratch: Path, figures: Path | None) -> None:
        self.started: list[AsyncKernelManager] = []
        self.scratch = scratch
        self.env = os.environ | {
            "IPYTHONDIR": str(scratch / "ipython"),  # no personal start-up files
            "MPLBACKEND": "agg",
            "OPENBLAS_NUM_THREADS": "1",  # the cores are taken by other notebooks
            _records.FIGURES_VARIABLE: str(figures or ""),
        }

    def manager_class(self, folder: Path) -> type[AsyncKernelManager]:
        kernels = self
        argv = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
        # Shutting down interrupts the idle kernel, which it would log as an error.
        argv += ["--HistoryManager.enabled=False", "--log-level=CRITICAL"]
        spec = KernelSpec(argv=argv, language="python")

        class Manager(AsyncKernelManager):
            kernel_spec = spec

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                private = Path(tempfile.mkdtemp(dir=kernels.scratch, prefix=""))
                self.connection_file = str(private / "kernel.json")
                # Sockets in a private folder need no encryption, but their paths must be short.
                if os.name == "posix" and len(bytes(private)) < 90:
                    self.transport, self.ip = "ipc", str(private / "k")
                kernels.started.append(self)
                await super().start_kernel(**options | {"env": kernels.env, "cwd": str(folder)})

        return Manager

    def kill(self) -> None:
        for manager in self.started:
            process = getattr(manager.provisioner, "process", None)
            if process is not None and process.poll() is None:
                with suppress(psutil.Error):
                    for child in psutil.Process(process.pid).children(recursive=True):
                        child.kill()
                process.kill()


def execute_all(notebooks: dict[Path, Any], root: Path, figures: Path | None) -> dict[Path, Any]:
    """Execute each notebook in its folder under ``root``."""
    for noisy in ("papermill", "traitlets"):  # failures are reported once, below
        logging.getLogger(noisy).setLevel(logging.CRITICAL)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    at_once = min((cores or 1) + 1, _MOST_KERNELS)  # one more, since each kernel waits at times
    cells = sum(cell.cell_type == "code" for nb in notebooks.values() for cell in nb.cells)
    executed = {}
    with (
        tempfile.TemporaryDirectory(prefix="tcp-") as scratch,
        tqdm(total=cells, unit="cell", leave=False, disable=None) as bar,
        ThreadPoolExecutor(at_once) as pool,
    ):
        kernels, progress = _Kernels(Path(scratch), figures), dict.fromkeys(notebooks, "")

        def run(stem: Path) -> tuple[Any, float]:
            def on_cell(cell: Any, cell_index: int) -> None:
                progress[stem] = _where(cell, cell_index)
                bar.update(bar.n < cells)

            began = time.monotonic()
            manager = kernels.manager_class(root / stem.parent)
            return _execute(notebooks[stem], manager, on_cell), time.monotonic() - began

        def expected_cost(stem: Path) -> int:
            return sum(len(cell.source) for cell in notebooks[stem].cells)

        pending: dict[Future[Any], Path] = {}
        try:
            # The longest go first, so that no core is left waiting at the end.
            for stem in sorted(notebooks, key=expected_cost, reverse=True):
                pending[pool.submit(run, stem)] = stem
            while pending:
                for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    stem = pending.pop(future)
                    if (error := future.exception()) is not None:
                        raise BuildError(f"{stem} failed{progress[stem]}\n{_cause(error)}")
                    executed[stem], seconds = future.result()
                    done = f"[{len(executed)}/{len(notebooks)}] {stem.name}: {seconds:.0f} s"
                    bar.write(done, file=sys.stderr)
        except KeyboardInterrupt:
            running = [f"{stem}{progress[stem]}" for f, stem in pending.items() if f.running()]
            raise KeyboardInterrupt("\n".join(f"stopped {where}" for where in running)) from None
        finally:
            with uninterrupted():
                pool.shutdown(wait=False, cancel_futures=True)
                while running_now := [future for future in pending if future.running()]:
                    kernels.kill()
                    wait(running_now, timeout=0.1)
                kernels.kill()
    return {stem: executed[stem] for stem in notebooks}


def _execute(notebook: Any, manager: type, on_cell: Any) -> Any:
    executed = papermill.execute_notebook(
        notebook,
        None,
        kernel_name="python3",
        progress_bar=False,
        start_timeout=180,
        kernel_manager_class=manager,
        on_cell_execute=on_cell,
        record_timing=False,
    )
    # Papermill's timestamps, and the temporary file that a warning names, would make runs differ.
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)
    for output in _records.outputs(executed):
        if messages := _records.warnings_in(output):
            output["text"] = "".join(f"InputWarning: {message}\n" for message in messages)
    executed.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for index, cell in enumerate(executed.cells):
        cell.id = f"cell-{index}"
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
    return executed


def _where(cell: Any, index: int) -> str:
    first_line = cell.source.strip().partition("\n")[0]
    return f" in cell {index + 1}, which begins: {first_line[:70]}"


def _cause(error: BaseException) -> str:
    if isinstance(error, papermill.PapermillExecutionError):
        return f"{error.ename}: {error.evalue}"
    return f"{type(error).__name__}: {error}"
