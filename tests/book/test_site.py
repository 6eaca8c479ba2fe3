"""How the site reads a notebook's plain Markdown, on a book of two short chapters."""

import re
import shutil

import nbformat
import pytest
from books import ROOT, call, spoken, words, write
from bs4 import BeautifulSoup

from tcp_book import _records as records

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
REFERENCES = """# References

```{figure} _static/dot.svg
:name: loose
Loose.
```

See {numref}`loose`.

```{bibliography}
:style: plain
:all:
```
"""
AUTHORS = {
    "ames2001": "Ames, A",
    "accent": "Källman",
    "plain": "Kendall",
    "braces": "{Murray Brunt}",
    "last": "Zaider",
}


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
            "book/references.md": REFERENCES,
            "book/_static/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
            "book/works.bib": "".join(
                f"@book{{{key}, author={{{author}}}, title={{T}}, publisher={{P}}, year=2001}}"
                for key, author in sorted(AUTHORS.items())
            ),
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
    assert "image/png" in download
    assert "Install me" in download
    assert "Install me" not in html(book, "notebooks/first")
    assert r"<a id=\"fig-line\"></a>" in download
    assert "{eq}" not in download


def test_a_download_has_words_for_links_that_would_lead_nowhere(book):
    notebook = nbformat.read(book / "_build/html/_sources/notebooks/first.ipynb", 4)
    download = spoken(notebook) + "".join(cell.source for cell in notebook.cells)
    assert set(re.findall(r"\]\((.*?)\)", download)) == {"#eq-growth", "#eq-none", "#fig-line"}
    assert "As Ames (2001)" in download
    assert 'and the next chapter."' in download  # in the code too, for when it is run again


def test_a_page_says_how_to_run_its_download(book):
    assert 'href="../_sources/notebooks/first.ipynb" download' in html(book, "notebooks/first")
    assert "To run this page" not in html(book, "book/index")


def test_a_figure_outside_the_chapters_has_a_letter(book):
    assert "Fig. A.1 Loose.# See Fig. A.1." in words(html(book, "book/references"))


def test_the_references_are_in_alphabetical_order(book):
    assert re.findall(r'class="citation" id="(\w+)"', html(book, "book/references")) == [*AUTHORS]


def test_with_an_address_and_a_pdf_the_downloads_lead_to_them(book, tmp_path):
    assert "book.pdf" not in html(book, "notebooks/first")
    shutil.copytree(book, tmp_path, dirs_exist_ok=True)
    config = (book / "_config.yml").read_text("utf-8")
    address = "https://example.org/tcp/"
    write(tmp_path, {"_config.yml": config.replace('baseurl: ""', f"baseurl: {address}")})
    call("tcp-book", "refresh", cwd=tmp_path)
    call("jupyter-book", "build", "-W", ".", cwd=tmp_path, **{records.PDF_VARIABLE: "1"})
    download = (tmp_path / "_build/html/_sources/notebooks/second.ipynb").read_text("utf-8")
    assert f"[the law]({address}notebooks/first.html#equation-growth)" in download
    menu = BeautifulSoup(html(tmp_path, "notebooks/first"), "html.parser")
    assert menu.select_one(".btn-download-pdf-button")["href"] == "../book.pdf"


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
