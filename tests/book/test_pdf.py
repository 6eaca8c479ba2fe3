"""The PDF, read back with Poppler and compared with the site that it was made from."""

import os
import re
import shutil
import subprocess
from html import escape
from typing import NamedTuple

import pytest
import yaml
from books import ROOT, contents, write
from bs4 import BeautifulSoup

from tcp_book import BuildError, UsageError, pdf
from tcp_core import __version__

RIGHT_MARGIN, HEADER, FOOTER = 521.6, 60, 780  # points from the top left corner


class Piece(NamedTuple):
    """A run of text in one font."""

    text: str
    page: int
    top: int
    right: int
    size: int
    bold: bool
    leads_to: int | None  # the page, if it is a link


def poppler(*command):
    return subprocess.check_output(command, encoding="utf-8")


def text_of(site):
    return " ".join(poppler("pdftotext", "-raw", site / "book.pdf", "-").split())


def past_the_margin(site):
    boxes = poppler("pdftotext", "-bbox", site / "book.pdf", "-")
    words = re.findall(r'xMax="([\d.]+)".*?>(.*)</word>', boxes)
    assert words
    return [word for right, word in words if float(right) > RIGHT_MARGIN + 1]


def pieces_of(site):
    xml = poppler("pdftohtml", "-xml", "-i", "-stdout", "-zoom", "1", site / "book.pdf")
    document = BeautifulSoup(xml.partition("<pdf2xml ")[2], "html.parser")
    sizes = {font["id"]: int(font["size"]) for font in document.find_all("fontspec")}
    pieces = []
    for run in document.find_all("text"):
        link = run.a and re.search(r"html#(\d+)$", run.a["href"])
        piece = Piece(
            text=" ".join(run.text.split()),
            page=int(run.find_parent("page")["number"]),
            top=int(run["top"]),
            right=int(run["left"]) + int(run["width"]),
            size=sizes[run["font"]],
            bold=bool(run.b),
            leads_to=int(link[1]) if link else None,
        )
        if piece.text and HEADER < piece.top < FOOTER:
            pieces.append(piece)
    return pieces


def labels_in(pieces):
    """The number and page of each equation, figure and entry of the bibliography."""
    for piece in pieces:
        if piece.bold:
            label = re.match(r"Fig\. A?[\d.]+", piece.text)
        elif piece.right > RIGHT_MARGIN - 3 and piece.text.startswith("("):
            label = re.fullmatch(r"\([\d.]+\)", piece.text)
        else:
            label = re.match(r"\[\d+\]", piece.text)
        if label and not piece.leads_to:
            yield label[0], piece.page


@pytest.fixture(scope="module")
def programs():
    stop = pytest.fail if os.environ.get("TCP_BOOK_REQUIRE_PDF") else pytest.skip
    try:
        pdf.require_programs()
    except UsageError as error:
        stop(str(error))
    if shutil.which("pdftotext") is None:
        stop("Poppler's pdftotext is not on the PATH")


@pytest.mark.extra
@pytest.mark.slow
class TestTheWholeBook:
    @pytest.fixture(scope="class")
    @staticmethod
    def site(programs, default_build, tmp_path_factory):
        site = shutil.copytree(default_build / "html", tmp_path_factory.mktemp("pdf") / "html")
        pdf.write(site, ROOT)
        return site

    @pytest.fixture(scope="class")
    @staticmethod
    def pieces(site):
        return pieces_of(site)

    @pytest.fixture(scope="class")
    @staticmethod
    def shown(site):
        """What the site shows unfolded, and its solutions, outside the manual."""
        names = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
        pages = [
            (site / f"{name}.html").read_text("utf-8") for name in names if "manual/" not in name
        ]
        html = "".join(re.search(r"(?s)<article.*</article>", page)[0] for page in pages)
        book = BeautifulSoup(html, "html.parser")
        for folded in book.select("details.hide"):
            folded.replace_with(*folded.select(".cell_output"), " ")
        for other in book.select(
            "details.numbers, script, .headerlink, .pdf-link, .how-to-run, [data-explorer]"
        ):
            other.extract()
        return book

    def test_equations_and_figures_have_the_sites_numbers(self, shown, pieces):
        numbers = [label.text.strip() for label in shown.select(".eqno, .caption-number")]
        assert len(numbers) > 50
        assert [label for label, _ in labels_in(pieces) if label[0] != "["] == numbers

    def test_each_reference_is_a_link_to_the_right_page(self, shown, pieces):
        pages = dict(labels_in(pieces))
        links = {(piece.text, piece.leads_to) for piece in pieces}
        for link in shown.select("a[href*='#equation-'], a:has(.std-numref)"):
            # A caption is at the foot of its figure, but the two are never parted.
            assert any(link.text in text and to == pages[link.text] for text, to in links), link
        entries = shown.select("div.citation")
        assert len(entries) > 20
        for entry in entries:
            page = pages[entry.select_one(".label").text]
            for link in shown.select(f"a[href$='references.html#{entry['id']}']"):
                word = link.text.split()[0]
                assert any(word in text and to == page for text, to in links), link

    def test_it_has_the_sites_words_and_no_others(self, shown, site):
        """So no TeX command, symbol's name, folded code or manual is in it."""

        def words(text):
            return set(re.findall("[A-Za-z]{3,}", text))

        formulas = " ".join(formula.text for formula in shown.select(".math"))
        upright = re.findall(r"\\(?:text\w*|math\w+|operatorname)\{(.*?)\}", formulas)
        prose = re.sub(r"(?s)\\\(.*?\\\)|\\\[.*?\\\]", " ", shown.get_text(" "))
        text = text_of(site).replace("\u00ad ", "")
        code = " ".join(cell.text for cell in shown.select("pre"))
        command = re.compile(r"\\[A-Za-z]{2,}")
        assert command.findall(text) == command.findall(code)
        assert words(prose) - words(text) <= {"Data", "CSV"}
        captions = re.findall("caption: (.*)", (ROOT / "_toc.yml").read_text("utf-8"))
        own = "Appendix Solutions Solution exercises computes notebook picture example website live"
        own += " Any changes listed"  # the note under a chapter's parameters
        allowed = words(f"{prose} {upright} {captions} {own} exp log max min sin cos lim det")
        body = text[text.index("Contents") + len("Contents") :]
        assert words(body) - allowed == set()

    def test_solutions_are_at_the_end_without_their_code(self, site, pieces):
        solutions = text_of(site).rpartition("each solution is in")[2]
        exercises = [piece for piece in pieces if re.fullmatch(r"Exercise \d+\.", piece.text)]
        answers = [piece for piece in pieces if re.fullmatch(r"Exercise \d+", piece.text)]
        answers = [piece for piece in answers if piece.bold]
        assert len(exercises) > 10
        assert [answer.text + "." for answer in answers] == [x.text for x in exercises]
        assert answers[0].page > exercises[-1].page
        assert "say(" not in solutions

    def test_nothing_passes_the_margin_and_no_heading_ends_a_page(self, site, pieces):
        assert past_the_margin(site) == []
        last = {piece.page: piece for piece in sorted(pieces, key=lambda piece: piece.top)}
        assert [piece for piece in last.values() if piece.bold and piece.size > 11] == []

    def test_its_fonts_are_embedded_and_are_not_the_machines(self, site):
        for line in poppler("pdffonts", site / "book.pdf").splitlines()[2:]:
            assert re.match(r"\w+\+(LibertinusSerif|NewCM|DejaVuSans).* yes +yes +yes", line)

    def test_the_site_is_still_under_20_mb(self, site):
        assert sum(path.stat().st_size for path in site.rglob("*")) < 20e6


@pytest.mark.extra
@pytest.mark.usefixtures("programs")
class TestAReadersBook:
    @pytest.fixture
    def printed(self, tmp_path):
        """Writes the PDF of a site of one page, and returns its text."""

        def make(body, title="Mine", **files):
            page = f'<article class="bd-article"><section><h1>One</h1>{body}</section></article>'
            config = yaml.safe_dump({"title": title})
            write(tmp_path, {"_toc.yml": "root: one.md", "_config.yml": config, "one.html": page})
            write(tmp_path, files)
            pdf.write(tmp_path, tmp_path)
            return text_of(tmp_path)

        return make

    @pytest.mark.parametrize(
        "name",
        [
            "#x *y* $z$",
            "= _a_ <b> @c `d` \\e [f] ]",
            "1. -2 -- 3... ~4 -? // 5 /* 6",
            '+ "q" \'r\' “s” \\u{41} #panic("t"); https://u',
        ],
    )
    def test_text_stays_text(self, printed, name):
        html = escape(name)
        body = f"""<div class="warning admonition"><p class="admonition-title">Check your input</p>
            <ul><li><p>{html}</p></li></ul></div>
            <p><em>It</em>{html}</p><p><code>{html}</code></p><pre>{html}</pre>
            <table><tr><td><p>{html}</p></td></tr></table>
            <figure><figcaption><p>{html}</p></figcaption></figure>"""
        text = printed(body, title=name)
        assert "Check your input" in text
        assert text.replace(" ", "").count(name.replace(" ", "")) == 7

    def test_the_title_page_cites_what_the_citation_file_does(self, printed):
        text = printed("")
        cff = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
        paper = cff["references"][0]
        authors = [f"{name['given-names']} {name['family-names']}" for name in paper["authors"]]
        facts = [cff["title"], __version__, cff["license"], *authors]
        facts += [paper[key] for key in ("title", "journal", "year", "doi")]
        for fact in facts:
            assert str(fact).replace(" ", "") in text.replace(" ", "")

    def test_what_only_a_screen_can_use_is_left_out(self, printed):
        body = """<p>As <a class="pdf-link" href="book.pdf">one file</a>.</p>
            <details class="numbers">hidden</details><details class="hide">hidden</details>
            <details><summary>Proof</summary>
            <p>See <a href="book/manual/a.html">it</a>.</p></details>
            <p><img src="https://example.org/a.png" alt="A cat"></p>"""
        assert re.search(r"One Proof See it\. \[A cat\] \d$", printed(body))

    def test_big_brackets_and_spaces_in_a_formula(self, printed, tmp_path):
        tex = r"\big\langle x \Big\{ \varnothing \Big\} \big\rangle \big| y \big|"
        assert "⟨𝑥{∅}⟩|𝑦|" in printed(rf'<div class="math">\[{tex}\]</div>').replace(" ", "")
        ends = []
        for space in (r"\!", "{}", r"\;"):
            printed(rf'<p><span class="math">\(a{space * 10}b\)</span></p>')
            ends.append(pieces_of(tmp_path)[-1].right)
        assert ends[0] < ends[1] < ends[2] - 25  # ten of \; are 50/18 em

    def test_wide_things_stay_inside_the_margin(self, printed, tmp_path):
        row = f"<tr><td>{'W' * 90}</td>{'<td>0.1234</td>' * 11}</tr>"
        printed(rf'<table>{row}</table><div class="math">\[{"x + " * 60}y\]</div><p>{"W" * 90}</p>')
        assert past_the_margin(tmp_path) == []

    def test_a_figure_is_drawn_from_its_svg_and_the_same_each_time(self, printed, tmp_path):
        svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90"><circle r="9"/></svg>'
        files = {"a.svg": svg, "a.png": "not an image"}
        printed('<figure><img src="a.png"></figure>', **files)
        first = (tmp_path / "book.pdf").read_bytes()
        printed('<figure><img src="a.png"></figure>', **files)
        assert (tmp_path / "book.pdf").read_bytes() == first
        assert b"CreationDate" not in first

    def test_a_character_that_no_font_has_is_named(self, printed, capsys):
        printed("<p>✓ γ Ж 10⁻⁶</p>")
        assert "warning" not in capsys.readouterr().err
        printed("<p>腫</p>")
        assert "U+816B" in capsys.readouterr().err

    @pytest.mark.parametrize(
        ("body", "cause"),
        [
            (r'<p><span class="math">\(\nosuch{x}\)</span></p>', r"\\nosuch"),
            ('<img src="lost.png">', "lost.png"),
            ('<img src="_toc.yml">', "typst could not"),
        ],
    )
    def test_a_failure_names_its_cause_and_keeps_the_earlier_pdf(
        self, printed, tmp_path, body, cause
    ):
        printed("")
        before = contents(tmp_path)
        with pytest.raises(BuildError, match=cause):
            printed(body)
        assert contents(tmp_path).keys() == before.keys()
        assert (tmp_path / "book.pdf").read_bytes() in before.values()


@pytest.mark.skipif(os.name != "posix", reason="stands shell scripts in for the programs")
@pytest.mark.parametrize(
    ("scripts", "complaint"),
    [
        ({}, "pandoc 3.8 or later, which is not on the PATH, and typst 0.14"),
        ({"pandoc": "echo pandoc 3.10"}, "needs typst 0.14 or later, which is not on the PATH;"),
        ({"pandoc": "echo pandoc 2.17.1", "typst": "echo typst 1.0.0"}, "on the PATH is 2.17;"),
        ({"pandoc": "echo pandoc 3.8", "typst": "exit 1"}, "needs typst .* does not run;"),
    ],
)
def test_a_missing_or_old_program_is_named(tmp_path, monkeypatch, scripts, complaint):
    for name, script in scripts.items():
        write(tmp_path, {name: f"#!/bin/sh\n{script}\n"})
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UsageError, match=complaint) as raised:
        pdf.require_programs()
    command = str(raised.value).partition("install with: ")[2]
    assert f"`{command}`" in (ROOT / "book/manual/pdf.md").read_text("utf-8")
