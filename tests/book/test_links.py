import json
import os
import re
from types import SimpleNamespace

import nbformat
import pytest
from books import ROOT, call, spoken, write

from tcp_book import UsageError, sources
from tcp_book.build import install, repository
from tcp_book.site import assets, downloads


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("git@github.com:owner/name.git", "https://github.com/owner/name"),
        ("https://user:secret@github.com/owner/name", "https://github.com/owner/name"),
        ("ssh://git@gitlab.com:22/group/part/name.git", "https://gitlab.com/group/part/name"),
        ("https://example.org/owner/name", ""),
        ('https://github.com/owner/"><script>', ""),
        ("../name.git", ""),
    ],
)
def test_the_address_comes_from_the_remote(tmp_path, monkeypatch, remote, address):
    for variable in (repository.URL_VARIABLE, repository.BRANCH_VARIABLE):
        monkeypatch.delenv(variable, raising=False)
    call("git", "init", "-b", "trunk", cwd=tmp_path)
    call("git", "remote", "add", "origin", remote, cwd=tmp_path)
    assert repository.find(tmp_path) == (address, "trunk")


@pytest.mark.parametrize(
    ("url", "branch", "spec"),
    [
        ("https://github.com/owner/name", "trunk", "gh/owner/name/trunk"),
        ("https://github.com/owner/name", "draft/two", "gh/owner/name/draft%2Ftwo"),
        ("https://gitlab.com/group/name", "trunk", "gl/group%2Fname/trunk"),
        ("https://gitlab.com/group/part/name", "HEAD", "gl/group%2Fpart%2Fname/HEAD"),
    ],
)
def test_binder_links(url, branch, spec):
    link = repository.binder_link(url, branch, "notebooks/model.ipynb")
    assert link == f"https://mybinder.org/v2/{spec}?urlpath=lab/tree/notebooks/model.ipynb"


def test_a_bad_setting_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv(repository.URL_VARIABLE, "owner/name")
    with pytest.raises(UsageError, match=repository.URL_VARIABLE):
        repository.find(tmp_path)


@pytest.mark.slow
def test_with_no_repository_there_are_no_links(default_build):
    page = (default_build / "html/notebooks/model.html").read_text("utf-8")
    assert "github.com" not in page
    assert "mybinder" not in page


@pytest.mark.slow
def test_plain_jupyter_book_builds_from_stored_outputs_with_links(tmp_path):
    sources.copy(ROOT, tmp_path)
    link = {"TCP_BOOK_REPOSITORY": "https://gitlab.com/group/part/name", "TCP_BOOK_BRANCH": "trunk"}
    call("jupyter-book", "build", "-W", os.curdir, cwd=tmp_path, **link)
    page = (tmp_path / "_build/html/notebooks/model.html").read_text("utf-8")
    assert 'href="https://gitlab.com/group/part/name"' in page
    assert "/v2/gl/group%2Fpart%2Fname/trunk?urlpath=lab/tree/notebooks/model.ipynb" in page
    assert (tmp_path / "_build/html/figures/reactions.csv").exists()
    assert 'src="../figures/reactions.png"' in page
    assert not list(tmp_path.glob("_build/html/_images/*.png"))


@pytest.mark.slow
def test_the_executed_notebooks_lead_to_the_site_beside_them(default_build):
    links = set()
    for file in default_build.glob("notebooks/*.ipynb"):
        notebook = nbformat.read(file, 4)
        text = spoken(notebook) + "".join(c.source for c in notebook.cells if "outputs" not in c)
        links |= {*re.findall(r"\]\(([\w./-]+\.\w+)#?([\w-]*)\)", text)}
    assert len(links) > 30
    for path, anchor in links:
        page = (default_build / "notebooks" / path).read_text("utf-8")
        assert path.startswith("../html/")
        assert not anchor or f'id="{anchor}"' in page, (path, anchor)


def test_only_links_to_the_books_files_become_words(tmp_path):
    kept = r"[a](https://example.org/a.md) [b](#eq-b) `[c](c.md)` \[d\](d.md) f[0](x.y)"
    values = {"metadata": {"tags": ["injected-parameters"]}, "source": ["structure = '[e](e.md)'"]}
    cells = [{"metadata": {}, "source": f"{kept} [f](f.ipynb#g) [h](h.csv)"}, values]
    path = write(tmp_path, {"a.ipynb": json.dumps({"cells": cells})}) / "a.ipynb"
    downloads.relink(path, "notebooks/a", site="")
    after = json.loads(path.read_bytes())["cells"]
    assert after == [{"metadata": {}, "source": [f"{kept} f h"]}, values]


def test_rewritten_files_become_ours_where_ctime_is_the_creation_time(tmp_path, monkeypatch):
    site = write(tmp_path / "html", {"index.html": "first", "mine.html": "the user's"})
    for name in ("st_ctime", "st_ctime_ns"):  # as on Windows, writing does not move them
        monkeypatch.setattr(os.stat_result, name, 0)
    monkeypatch.setenv(repository.URL_VARIABLE, "")
    app = SimpleNamespace(srcdir=ROOT, outdir=site, builder=SimpleNamespace(format="html"))
    app.config = SimpleNamespace(html_baseurl="")
    app.env = SimpleNamespace(collect_relations=dict)
    assets.configure(app, SimpleNamespace(html_theme_options={}))
    write(site, {"index.html": "second"})
    assets.finish(app, None)
    install.check_free(tmp_path, ["html/index.html"])
    with pytest.raises(UsageError, match=r"mine\.html"):
        install.check_free(tmp_path, ["html/mine.html"])
