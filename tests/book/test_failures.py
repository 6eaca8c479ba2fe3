"""Real kernels, on a book of one short notebook."""

import io
import json
import os
import signal
import subprocess
import time
from base64 import b64encode

import jupytext
import nbformat
import psutil
import pytest
from books import call, contents, environment, results
from PIL import Image

pytestmark = [pytest.mark.slow, pytest.mark.extra]

NOTEBOOK = """# %% [markdown]
# # Short

# %% tags=["parameters"]
f = 0.5

# %%
import os, pathlib, time
from tcp_book.chapter import begin, say
begin(globals())
pathlib.Path(os.environ["PID_FILE"]).write_text(str(os.getpid()))
say("Done.", answer=42)

# %%
if f == 0: 1 / 0
if f == 0.1: os._exit(1)
if f == 1: time.sleep(600)
"""


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.setenv("PID_FILE", str(tmp_path / "pid"))
    for name, text in {
        "_config.yml": "execute: {execute_notebooks: 'off'}\nonly_build_toc_files: true\n"
        "sphinx: {extra_extensions: [tcp_book.site]}",
        "_toc.yml": "format: jb-book\nroot: book/index\nchapters: [{file: notebooks/short}]",
        "book/index.md": "# Title",
        "notebooks/short.py": NOTEBOOK,
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def kernel_is_gone(book):
    return not psutil.pid_exists(int((book / "pid").read_bytes()))


def test_a_failed_build_names_its_place_and_leaves_the_earlier_book(book):
    call("tcp-book", "build", cwd=book)
    before = contents(book / "_build")
    for f, cause in (("0", "ZeroDivisionError"), ("0.1", "Kernel died")):
        message = call("tcp-book", "build", "-p", "f", f, cwd=book, status=1).stderr
        assert "notebooks/short failed in cell 4, which begins: if f == 0" in message
        assert cause in message
        assert "Traceback" not in message
        assert kernel_is_gone(book)
    (book / "book/index.md").write_text("# Title\n[lost](nowhere.md)", encoding="utf-8")
    assert "book/index.md:2" in call("tcp-book", "build", cwd=book, status=1).stderr
    assert contents(book / "_build") == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_leaves_no_kernel(book, stop):
    call("tcp-book", "run", "short", cwd=book)
    before = contents(book / "_build")
    (book / "pid").unlink()
    command = ["tcp-book", "build", "-p", "f", "1"]
    with subprocess.Popen(command, cwd=book, env=environment(), stderr=subprocess.PIPE) as build:
        while not ((book / "pid").exists() and (book / "pid").read_bytes()):
            assert build.poll() is None
            time.sleep(0.1)
        build.send_signal(stop)
        message = build.communicate(timeout=120)[1].decode()
    assert build.returncode == 130
    assert "stopped notebooks/short in cell" in message
    assert "Traceback" not in message
    assert kernel_is_gone(book)
    assert contents(book / "_build") == before


def test_a_registered_kernel_is_ignored(book):
    (spec := book / "jupyter/kernels/python3").mkdir(parents=True)
    broken = {"argv": ["false"], "display_name": "other", "language": "python"}
    (spec / "kernel.json").write_text(json.dumps(broken), encoding="utf-8")
    call("tcp-book", "run", "short", cwd=book, JUPYTER_PATH=str(book / "jupyter"))
    assert results(book / "_build")["headline"] == {"answer": 42}


def test_an_edit_is_built_and_refreshed_and_a_stray_notebook_is_left_out(book):
    call("tcp-book", "refresh", cwd=book)
    script, paired = book / "notebooks/short.py", book / "notebooks/short.ipynb"
    script.write_text(script.read_text("utf-8").replace("42", "43"), encoding="utf-8")
    os.utime(script, (0, 0))
    jupytext.write(jupytext.reads("1 / 0", "py:percent"), book / "notebooks/Untitled.ipynb")
    config = (book / "_config.yml").read_text("utf-8").replace("only_build_toc_files: true", "")
    (book / "_config.yml").write_text(config, encoding="utf-8")
    assert "Untitled.ipynb is left out" in call("tcp-book", "build", cwd=book).stderr
    assert results(book / "_build")["headline"] == {"answer": 43}
    assert not list(book.glob("_build/**/Untitled*"))
    plain = call("jupyter-book", "build", ".", cwd=book)
    assert "short.py differs from the .ipynb" in plain.stderr
    call("tcp-book", "refresh", cwd=book)
    assert "answer=43" in paired.read_text(encoding="utf-8")


def test_what_a_reader_adds_reaches_the_site_under_a_name_with_a_dot(book):
    Image.new("RGB", (40, 20), "red").save(png := io.BytesIO(), "png")
    picture = b64encode(png.getvalue()).decode()
    pasted = nbformat.v4.new_markdown_cell("![Mine](attachment:my%20picture.png)")
    pasted.attachments = {"my picture.png": {"image/png": picture}}
    raw = nbformat.v4.new_raw_cell("<p>Raw words</p>", metadata={"format": "text/html"})
    mine = jupytext.reads(NOTEBOOK, "py:percent")
    mine.cells[2].metadata.update(jupyter={"source_hidden": True}, note="mine")
    mine.cells += [pasted, raw]
    mine.metadata = {"authors": [{"name": "A Reader"}]}
    nbformat.write(mine, book / "notebooks/f_0.7.ipynb")
    toc = (book / "_toc.yml").read_text("utf-8").replace("short", "f_0.7")
    (book / "_toc.yml").write_text(toc, encoding="utf-8")
    call("tcp-book", "refresh", cwd=book)
    call("tcp-book", "build", cwd=book)
    for folder in ("notebooks", "_build/notebooks"):
        found = nbformat.read(book / folder / "f_0.7.ipynb", 4)
        assert found.metadata.authors == mine.metadata.authors
        assert found.cells[2].metadata == mine.cells[2].metadata
        assert found.cells[-2:] == [pasted | {"id": "cell-4"}, raw | {"id": "cell-5"}]
    page = (book / "_build/html/notebooks/f_0.7.html").read_text("utf-8")
    assert f'src="data:image/png;base64,{picture}"' in page
    assert "<p>Raw words</p>" in page
    assert "Done." in page
