"""The ``tcp-book`` command: parameters, then papermill, then Jupyter Book."""

from pathlib import Path


class UsageError(ValueError):
    """What was asked cannot be done, and nothing was changed. Exit status 2."""


class BuildError(RuntimeError):
    """A notebook or the site failed to build. Exit status 1."""


def packaged() -> Path:
    """The book's sources in the wheel, or the checkout that this package is run from."""
    here = Path(__file__).parent
    return here / "book_sources" if (here / "book_sources/_toc.yml").exists() else here.parent
