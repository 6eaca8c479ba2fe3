"""The book's public repository, if it really has one."""

import os
import re
import subprocess
from pathlib import Path
from urllib.parse import quote

from .. import UsageError

URL_VARIABLE, BRANCH_VARIABLE = "TCP_BOOK_REPOSITORY", "TCP_BOOK_BRANCH"
BINDER = "https://mybinder.org"
_REMOTE = re.compile(
    r"(?:(?:https?|ssh|git)://)?(?:[^@/]+@)?(github\.com|gitlab\.com)(?::\d+/|[:/])"
    r"([\w.-]+(?:/[\w.-]+?)+?)(?:\.git)?/?"
)


def web_address(remote: str) -> str:
    """The page of a GitHub or GitLab remote, without its credentials; empty for anything else."""
    match = _REMOTE.fullmatch(remote.strip())
    return f"https://{match[1]}/{match[2]}" if match else ""


def find(root: Path) -> tuple[str, str]:
    """The address and branch, from the settings or from the remote of the checkout at ``root``."""
    setting = os.environ.get(URL_VARIABLE)
    if setting and not web_address(setting):
        raise UsageError(
            f"{URL_VARIABLE} must be a repository on github.com or gitlab.com, or empty"
        )
    url = web_address(_git(root, "config", "remote.origin.url") if setting is None else setting)
    branch = os.environ.get(BRANCH_VARIABLE) or _git(root, "branch", "--show-current")
    return url, branch if re.fullmatch(r"[\w./-]+", branch) else "HEAD"


def binder_link(url: str, branch: str, notebook: str) -> str:
    """The address that opens a notebook of the repository at ``url`` on Binder."""
    host, _, project = url.removeprefix("https://").partition("/")
    # GitLab's groups nest, so Binder takes the project's whole path as one part.
    spec = f"gl/{quote(project, safe='')}" if host == "gitlab.com" else f"gh/{project}"
    return f"{BINDER}/v2/{spec}/{quote(branch, safe='')}?urlpath=lab/tree/{quote(notebook)}"


def _git(root: Path, *arguments: str) -> str:
    if not (root / ".git").exists():  # an enclosing repository is somebody else's
        return ""
    try:
        done = subprocess.run(["git", *arguments], cwd=root, capture_output=True, check=False)
    except OSError:
        return ""
    return done.stdout.decode(errors="replace").strip()
