"""The ``tcp-book`` command line."""

import argparse
import io
import re
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from tcp_core import __version__

from . import BuildError, UsageError
from .build.signals import interruptible
from .parameters.doubts import Doubt, collected

_BOOK_MODULES = (
    "yaml",
    "jupytext",
    "papermill",
    "jupyter_book",
    "matplotlib",
    "bokeh",
    "filelock",
    "platformdirs",
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="tcp-book", description="Rerun the book with your own parameters.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    build = command("build", "execute every notebook and write the book")
    run = command("run", "execute one notebook and write its figures and results")
    run.add_argument("notebook", metavar="NOTEBOOK", help="a name such as gillespie")
    build.add_argument(
        "--pdf", action="store_true", help="also write html/book.pdf; needs pandoc and Typst"
    )
    for each in (build, run):
        each.add_argument(
            "--fresh", action="store_true", help="run every notebook, even an unchanged one"
        )
        each.add_argument(
            "--out",
            metavar="DIR",
            type=Path,
            default=Path("_build"),
            help="where to write (default: _build)",
        )
        each.add_argument(
            "-p",
            dest="pairs",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set one parameter; wins over -f",
        )
        each.add_argument(
            "-f",
            dest="files",
            action="append",
            default=[],
            metavar="FILE",
            type=Path,
            help="a YAML file of parameters",
        )
    command("params", "print every parameter, as a file to edit and pass to -f").add_argument(
        "example",
        metavar="EXAMPLE",
        nargs="?",
        help="print an example tumour's file instead: prostate or head-and-neck",
    )
    command("init", "copy the book's sources out for editing").add_argument(
        "folder", metavar="DIR", type=Path
    )
    command("refresh", "renew the outputs stored in the sources' notebooks").add_argument(
        "notebooks", metavar="NOTEBOOK", nargs="*", help="only these; by default, all"
    )
    return parser


def _as_values(argv: Sequence[str]) -> list[str]:
    """argparse takes -1e-3 for an option. After a space it is a value, to be refused by name."""
    words = list(argv)
    for i in range(2, len(words)):
        if words[i - 2] == "-p" and re.match(r"-([\d.]|inf|nan)", words[i]):
            words[i] = f" {words[i]}"
    return words


def _values(arguments: argparse.Namespace) -> dict[str, Any]:
    from .parameters import file, table

    if len(arguments.files) > 1:
        raise UsageError("-f is given twice; use one file")
    names = [name for name, _ in arguments.pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"-p {repeated[0]} is given twice")
    if arguments.files:
        return file.read(arguments.files[0], dict(arguments.pairs))
    return table.check(dict(arguments.pairs))


def _announced(arguments: argparse.Namespace) -> tuple[dict[str, Any], list[Doubt]]:
    """The values and the doubts about them, printed before the wait begins."""
    from .parameters import describe, review, stored, table

    with collected() as doubts:
        values = _values(arguments)
    values = stored.stored(values, doubts)
    with collected() as together:
        review.review(table.DEFAULTS | values)
    doubts += [doubt for doubt in together if doubt not in doubts]
    for line in describe.what_was_read(values):
        print(line, file=sys.stderr)
    for doubt in doubts:
        print(f"warning: {doubt.subject}: {doubt.private}", file=sys.stderr)
    return values, doubts


def _dispatch(arguments: argparse.Namespace) -> str:
    if missing := [name for name in _BOOK_MODULES if find_spec(name) is None]:
        raise UsageError(
            f"{missing[0]} is not installed. This command needs the book extra: "
            'in a checkout, run pip install ".[book]"'
        )
    if arguments.command == "params":
        from .parameters.file import example, template

        return template() if arguments.example is None else example(arguments.example)
    values, doubts = _announced(arguments) if "pairs" in arguments else ({}, [])

    from . import sources
    from .build import commands

    if arguments.command == "init":
        sources.init(arguments.folder)
        return f"Edit the sources in {arguments.folder.resolve()}, and run tcp-book build there."
    root = sources.find()
    if arguments.command == "refresh":
        commands.refresh(root, arguments.notebooks)
        return "The stored outputs are renewed."
    request = commands.Request(values, doubts, arguments.fresh)
    if arguments.command == "run":
        return commands.run(root, arguments.out, request, arguments.notebook)
    return commands.build(root, arguments.out, request, arguments.pdf)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 the build failed, 2 bad input, 130 interrupted."""
    untouched = "Any earlier output is unchanged."
    if isinstance(sys.stdout, io.TextIOWrapper):  # a redirection on Windows has no Greek
        sys.stdout.reconfigure(errors="replace")
    try:
        with interruptible():
            words = _as_values(sys.argv[1:] if argv is None else argv)
            arguments = _parser().parse_args(words)
            if arguments.command == "refresh":
                untouched = "Every notebook is whole, and keeps its edits."
            print(_dispatch(arguments))
        return 0
    except UsageError as error:
        status, message = 2, str(error)
    except (BuildError, OSError) as error:
        status, message = 1, f"{error}\n{untouched}"
    except KeyboardInterrupt as error:
        status, message = 130, "\n".join(filter(None, ["interrupted", str(error), untouched]))
    print(f"tcp-book: {message}", file=sys.stderr)
    return status
