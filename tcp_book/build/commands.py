"""A build, start to finish. It works in a scratch folder, and is installed only if it succeeds."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jupytext

from .. import BuildError, UsageError, _records, sources
from ..parameters.doubts import Doubt
from ..parameters.table import nearest
from ..site import downloads
from . import cells, install, kept_runs, pairs, report, repository
from .execute import execute_all

RESULTS_FORMAT = 1
# Sphinx keeps nearly all that it makes, so collecting garbage would only slow it.
_JUPYTER_BOOK = "import gc; gc.disable(); from jupyter_book.cli.main import main; main()"


class Request(NamedTuple):
    """What the reader asked for."""

    values: dict[str, Any]
    doubts: Sequence[Doubt] = ()
    fresh: bool = False  # reuse no earlier run


def build(root: Path, out: Path, request: Request, with_pdf: bool = False) -> str:
    """Write the site, the executed notebooks, the figures and the results. Returns a report."""
    if with_pdf:
        from .. import pdf

        pdf.require_programs()
    stems = sources.notebooks(root)
    pages = ["html/index.html", "html/book.pdf"] if with_pdf else ["html/index.html"]
    install.check_free(out, [*pages, *_foreseen(root, stems)])
    link = repository.find(root)
    for name in sources.strays(root):
        print(f"{name} is left out, since _toc.yml does not list it", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="tcp-book-") as scratch:
        stage, built = Path(scratch, "sources"), Path(scratch, "built")
        executed = _execute(root, stems, request, stage, built)
        _write_results(built, executed, earlier={})
        _build_site(stage, link, with_pdf).rename(built / "html")
        downloads.relink_folder(built / "notebooks", stems, site="../html")
        shutil.copyfile(built / "results.json", built / "html/results.json")
        shutil.copytree(built / "figures", built / "html/figures", dirs_exist_ok=True)
        if with_pdf:
            began = time.monotonic()
            pdf.write(built / "html", stage)
            print(f"pdf: {time.monotonic() - began:.0f} s", file=sys.stderr)
        install.install(built, out, superseded=lambda name: True)
    lines = report.late_warnings(executed, request.doubts)
    lines += report.of_book(executed, request.values)
    return "\n".join([*lines, f"Open {' or '.join(str(out / page) for page in pages)}"])


def run(root: Path, out: Path, request: Request, notebook: str) -> str:
    """Write one chapter's notebook, figures and results. Any site in ``out`` stays as it was."""
    stem = _stem(notebook, sources.notebooks(root))
    name, stems = stem.name, {stem.name: stem}
    install.check_free(out, _foreseen(root, stems))
    with tempfile.TemporaryDirectory(prefix="tcp-book-") as scratch:
        built, results = Path(scratch, "built"), out / "results.json"
        executed = _execute(root, stems, request, Path(scratch, "sources"), built)
        downloads.relink_folder(built / "notebooks", stems, site="")  # there may be no site
        with install.lock(out):  # or another run's chapter could arrive, and be lost
            earlier = json.loads(results.read_bytes())["chapters"] if results.exists() else {}
            _write_results(built, executed, earlier)
            stale = {f"figures/{figure}" for figure in earlier.get(name, {}).get("figures", [])}
            install.install(built, out, superseded=lambda path: path.rpartition(".")[0] in stale)
    lines = report.late_warnings(executed, request.doubts) + report.of_chapter(executed[name])
    return "\n".join([*lines, f"Wrote {out / 'notebooks' / f'{name}.ipynb'}"])


def refresh(root: Path, names: Sequence[str] = ()) -> None:
    """Renew the outputs stored beside the named sources, or all, and bring each pair into step."""
    if root.name == "book_sources":
        raise UsageError(
            "there are no sources here; run this in a checkout, or after tcp-book init"
        )
    stems = sources.notebooks(root)
    chosen = [_stem(name, stems) for name in names] or list(stems.values())

    def on_disk() -> dict[Path, bytes]:
        return {path: path.read_bytes() for stem in chosen for path in pairs.files(root / stem)}

    before = on_disk()
    executed = execute_all({stem: pairs.read(root / stem) for stem in chosen}, root, None)
    for path, content in on_disk().items():
        if content != before.get(path):
            raise UsageError(f"{path} changed while the notebooks ran, so nothing was written")
    pairs.write({root / stem: notebook for stem, notebook in executed.items()})


def _stem(notebook: str, stems: dict[str, Path]) -> Path:
    name = sources.without_suffix(notebook).name
    if name not in stems:
        raise UsageError(f"there is no notebook {notebook!r}; {nearest(name, stems)}")
    return stems[name]


def _foreseen(root: Path, stems: dict[str, Path]) -> list[str]:
    """Files that the build will write, so that one in the way is found before the wait."""
    names = ["results.json", *(f"notebooks/{name}.ipynb" for name in stems)]
    for stem in stems.values():
        with suppress(OSError, ValueError):  # a notebook need not have stored outputs
            stored = json.loads((root / f"{stem}.ipynb").read_bytes())
            names += [f"figures/{name}" for name in _records.figure_files(stored)]
    return names


def _execute(
    root: Path, stems: dict[str, Path], request: Request, stage: Path, built: Path
) -> dict[str, Any]:
    """Each notebook, executed and saved in both ``stage`` and ``built``, by its name."""
    inputs = {stem: pairs.read(root / stem) for stem in stems.values()}
    given = {stem: cells.declared(notebook, request.values) for stem, notebook in inputs.items()}
    _name_unused(request.values, given)
    sources.copy(root, stage)
    figures = built / "figures"
    for folder in (figures, built / "notebooks"):
        folder.mkdir(parents=True)

    reusable = [stem for stem in inputs if stem.name in kept_runs.CHAPTERS and not given[stem]]
    earlier, executed = kept_runs.Runs(root), {}
    for stem, notebook in inputs.items():
        cells.inject(notebook, given[stem])
        if stem in reusable and not request.fresh and (found := earlier.fetch(notebook, figures)):
            print(f"{stem.name}: unchanged, so its last run is used", file=sys.stderr)
            executed[stem] = found
    waiting = {stem: notebook for stem, notebook in inputs.items() if stem not in executed}
    executed |= execute_all(waiting, stage, figures)

    for stem, notebook in executed.items():
        if stem in reusable and stem in waiting:
            earlier.keep(inputs[stem], notebook, figures)
        notebook.metadata.pop("jupytext", None)  # a download has no script beside it
        (stage / f"{stem}.py").unlink(missing_ok=True)
        cells.drop_remarks(notebook)
        cells.add_warnings(notebook, request.doubts)
        jupytext.write(notebook, built / "notebooks" / f"{stem.name}.ipynb")
        _embed_pictures(notebook)
        jupytext.write(notebook, stage / f"{stem}.ipynb")
    return {stem.name: executed[stem] for stem in inputs}


def _embed_pictures(notebook: Any) -> None:
    """Put each pasted picture into the link to it, since the site cannot read attachments."""
    for cell in notebook.cells:
        pictures = cell.pop("attachments", {})
        for name in sorted(pictures, key=len, reverse=True):  # one name may begin with another
            for kind, data in pictures[name].items():
                address = f"data:{kind};base64,{''.join(data.split())}"
                for link in (name, quote(name)):
                    cell.source = cell.source.replace(f"attachment:{link}", address)


def _name_unused(values: dict[str, Any], given: dict[Path, dict[str, Any]]) -> None:
    used = {name for names in given.values() for name in names}
    if "course_n_a" in used:
        used.add("cell_density")  # which has set it
    if unused := values.keys() - used:
        subject = next(iter(given)).name if len(given) == 1 else "this book"
        print(f"{subject} does not use: {', '.join(sorted(unused))}", file=sys.stderr)


def _write_results(built: Path, executed: dict[str, Any], earlier: dict[str, Any]) -> None:
    fresh = {name: _records.summary(notebook) for name, notebook in executed.items()}
    parameters = _records.merged(fresh, "parameters")
    results = {
        "format_version": RESULTS_FORMAT,
        "parameters": parameters,
        "seed": parameters.get("seed"),
        "versions": _records.merged(fresh, "versions"),
        "headline": _records.merged(fresh, "numbers"),
        "chapters": earlier | fresh,
    }
    text = json.dumps(results, indent=2, allow_nan=False)
    (built / "results.json").write_text(text + "\n", encoding="utf-8")


def _build_site(stage: Path, link: tuple[str, str], with_pdf: bool) -> Path:
    began = time.monotonic()
    variables = {
        repository.URL_VARIABLE: link[0],
        repository.BRANCH_VARIABLE: link[1],
        _records.PDF_VARIABLE: "1" if with_pdf else "",
        "PYTHONUTF8": "1",
    }
    done = subprocess.run(
        [sys.executable, "-c", _JUPYTER_BOOK, "build", ".", "-W", "--keep-going", "-q"],
        cwd=stage,
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        log = re.sub(r"\x1b\[[\d;]*m", "", done.stderr).replace(f"{stage.resolve()}{os.sep}", "")
        problems = [line for line in log.splitlines() if re.search(r"WARNING|ERROR|Error", line)]
        raise BuildError(
            "Jupyter Book could not build the site\n" + ("\n".join(problems[:20]) or log)
        )
    print(f"site: {time.monotonic() - began:.0f} s", file=sys.stderr)
    return stage / "_build/html"
