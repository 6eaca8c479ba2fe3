"""Running the command as a user does, and reading what it wrote."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from html import unescape
from pathlib import Path

from tcp_book import _records as records

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("book/*.ipynb")])
CHAPTERS = [path for path in NOTEBOOKS if path.parent.name == "notebooks"]
RERUNS = ROOT / "tests/data/reruns"
NEVER_TRUE = (
    r"\b(nan|inf)\b|at no time|after fraction 0"
    r"|(?<!\$ is )(within|at most) 1\b(?![\d.%])"  # an empty bound, unless it is on a symbol
    r"|(?<![\d.,])(?<!\+ )1 (fractions|days|cells)|from (almost )?1 to (almost )?1\b(?![\d.,])"
)


def environment(**changes):
    path = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    return os.environ | {"PATH": path, "TCP_BOOK_REPOSITORY": ""} | changes


def call(*command, cwd, status=0, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=environment(**variables), capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done


@contextmanager
def stopped_by_ctrl_c(script):
    """Runs Python. When the block ends, sends Ctrl-C and requires that it stop the script."""
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def results(out):
    return json.loads((out / "results.json").read_bytes())


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    assert found
    return "".join(found)


def spoken(notebook):
    return "\n".join(
        records.markdown(output)
        for output in records.outputs(notebook)
        if records.of(output).keys() & {"prose", "caption_of"}
    )


def words(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).split())


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def export(structure, private="Surname"):
    """A made-up Eclipse export. Its first structure has 40 cm³, a mean of 69.5 Gy, and says 60."""
    text = f"""Patient Name         : {private}, Forename
Patient ID           : {private}-1
Comment              : DVHs for {private}
Type                 : Cumulative Dose Volume Histogram

Plan: {private} plan
Total dose [Gy]: 70.0
"""
    for name in (structure, f"{private} cord"):
        text += f"""
Structure: {name}
Course: {private} course
Volume [cm³]: 40.0
Mean Dose [Gy]: 60.0

        Dose [Gy]    Structure Volume [cm³]
"""
        for dose in range(72):
            text += f"{dose:>17}{min(40, 40 - 40 * (dose - 68) / 3):>26.4f}\n"
    return text
