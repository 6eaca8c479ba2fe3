"""How the site reads a notebook's plain Markdown, on a book of two short chapters."""

import re
import shutil

import pytest
from books import ROOT, call, words, write
from bs4 import BeautifulSoup

pytestmark = pytest.mark.slow

FIRST = r"""# %% [markdown]
# # First
#
# <a id="eq-growth"></a>
#
# $$
# x = e^t
# $$
#
# See [the *growth*
# law](#eq-growth), [the line](#fig-line), $[0, 1)$ and `[code](#eq-none)`.
#
# > **Note.** As [Ames (2001)](../book/references.md#ames2001)
# > showed.

# %% [markdown] tags=["remove-cell"]
# Install me.

# %% tags=["parameters"]
f = 0.5

# %% tags=["hide-input"]
import warnings
import matplotlib.pyplot as plt
from tcp_core import InputWarning
from tcp_book.chapter import begin, say, show, table
begin(globals())
plt.plot([0, 1])
caption = "By [the caption's law](#eq-growth) and [the next chapter](second.ipynb)."
show("line", caption=caption, alt="A line.", data={"x": [0, 1]})
say("In [computed prose](#eq-growth).")
for _ in range(2):
    warnings.warn("*Odd* input of 1 Gy", InputWarning)
table({"source": ["[in a table](../book/references.md#ames2001)"]})

# %% tags=["hide-cell"]
say("In [a solution](#eq-growth), as in [its figure](#fig-line).")
plt.plot([1, 0])
show("answer", caption="By [the answer's law](#eq-growth).", alt="A fall.", data={"x": [1, 0]})
"""
SECOND = """# %% [markdown]
# # Second
#
# $$
# y = 1
# $$ (old)
#
# Roles: {eq}`old`, {eq}`growth`, {numref}`fig-line`, {cite:t}`ames2001`.
# From afar, [the law](first.ipynb#eq-growth) and [the line](first.ipynb#fig-line).
# With no path, as the first release wrote it: [the line](#fig-line).
"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    config = (ROOT / "_config.yml").read_text("utf-8")
    folder = write(
        tmp_path_factory.mktemp("site"),
        {
            "_config.yml": re.sub(r"(bibtex_bibfiles:).*", r"\1 [book/works.bib]", config),
            "_toc.yml": "format: jb-book\nroot: book/index\nparts:\n"
            "- {numbered: 1, chapters: [{file: notebooks/first}, {file: notebooks/second}]}\n"
            "- {chapters: [{file: book/references}]}",
            "book/index.md": "# Title\n\n{{ figure_line }}\n\n"
            "A page cites [the law](../notebooks/first.ipynb#eq-growth).",
            "book/references.md": "# References\n\n```{bibliography}\n```",
            "book/works.bib": "@book{ames2001, author={Ames, A}, title={T}, publisher={P}, "
            "year={2001}}",
            "book/_static/book.css": "",
            "book/_static/print.css": "",
            "notebooks/first.py": FIRST,
            "notebooks/second.py": SECOND,
        },
    )
    assert "warning in first: *Odd* input" in call("tcp-book", "build", cwd=folder).stdout
    return folder


def html(book, page):
    return (book / f"_build/html/{page}.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("notebooks/first", "See the growth law (1.1), the line (Fig. 1.1),"),
        ("notebooks/first", "[code](#eq-none)"),
        ("notebooks/first", "Note As Ames (2001) showed."),
        ("notebooks/first", "By the caption’s law (1.1) and the next chapter."),
        ("notebooks/first", "In computed prose (1.1)."),
        ("notebooks/first", "In a solution (1.1), as in its figure (Fig. 1.1)."),
        ("notebooks/second", "Roles: (2.1), (1.1), Fig. 1.1, Ames [2001]."),
        ("notebooks/second", "From afar, the law (1.1) and the line (Fig. 1.1)."),
        ("notebooks/second", "wrote it: the line (Fig. 1.1)."),
        ("book/index", "By the caption’s law (1.1) and the next chapter."),
        ("book/index", "A page cites the law (1.1)."),
    ],
)
def test_references_are_numbered_wherever_they_stand(book, page, text):
    assert text in words(html(book, page))


def test_a_figure_in_a_solution_is_folded_with_its_caption_and_has_its_files(book):
    solution = BeautifulSoup(html(book, "notebooks/first"), "html.parser").select_one(
        ".tag_hide-cell details"
    )
    (figure,) = solution.select("figure")
    assert figure.img["alt"] == "A fall."
    assert words(str(figure)).strip() == "By the answer’s law (1.1). Data (CSV)"
    for address in (figure.img["src"], figure.select_one("a[download]")["href"]):
        assert (book / "_build/html/notebooks" / address).is_file()
    assert solution.select("details.numbers table")


def test_a_warning_raised_by_a_chapter_is_shown_once_as_text(book):
    assert re.findall(r"\w+ \*Odd\* input of \d", words(html(book, "notebooks/first"))) == [
        "input *Odd* input of 1"
    ]
    assert "ipykernel" not in (book / "_build/notebooks/first.ipynb").read_text("utf-8")


def test_citations_lead_to_the_bibliography(book):
    for cited in ("Ames (2001)", "in a table"):
        assert f'book/references.html#ames2001">{cited}</a>' in html(book, "notebooks/first")
    assert 'id="ames2001"' in html(book, "book/references")


def test_a_download_is_the_executed_notebook_with_what_the_site_drops(book):
    download = (book / "_build/html/_sources/notebooks/first.ipynb").read_text("utf-8")
    assert download == (book / "_build/notebooks/first.ipynb").read_text("utf-8")
    assert "Install me" in download
    assert "Install me" not in html(book, "notebooks/first")
    assert r"<a id=\"fig-line\"></a>" in download
    assert "{eq}" not in download


def test_a_reference_to_nothing_fails_the_build(book, tmp_path):
    faults = {
        "[a](#eq-lost)": "equation not found: lost",
        "[b](first.ipynb#fig-lost)": "fig-lost",
        "[c](../book/references.md#lost1999)": "lost1999",
        "[d](second.ipynb#eq-growth)": "#eq-growth is in notebooks/first, not in notebooks/second",
    }
    shutil.copytree(book, tmp_path, dirs_exist_ok=True)
    write(tmp_path, {"notebooks/second.py": f"{SECOND}# {' '.join(faults)}\n"})
    message = call("tcp-book", "build", cwd=tmp_path, status=1).stderr
    assert [fault for fault in faults.values() if fault not in message] == []
