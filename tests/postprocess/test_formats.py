"""Awkward names survive each format, as judged by the programs that read it."""

import html
import json
import os
import random
import re
import shutil
import subprocess
import unicodedata
from html.parser import HTMLParser

import pandas as pd
import pytest
from support import NAMES, compile_latex, needs, post, read_rows

from dyntrade_post import load, tables
from dyntrade_post.tables import Column, Table


@pytest.fixture(scope="module")
def made(solve):
    results = solve("shock.global.cut=0", "shock.war.tariff=0.3", 'shock.war.importers=["CIV"]')
    assert post("all", results) == 0
    return results / "report"


def test_figures_come_as_pdf_and_png(made):
    stems = {path.stem for path in made.glob("*.png")}
    assert {"gain_bars", "paths", "decomposition"} == stems == {path.stem for path in made.glob("*.pdf")}
    assert (made / "paths.png").read_bytes().startswith(b"\x89PNG")
    assert b"/Type3" not in (made / "paths.pdf").read_bytes()


def test_csv_keeps_every_digit_and_runs_no_formula(made):
    rows = read_rows(made / "welfare_table.csv")
    assert {row["iso"]: row["name"] for row in rows} == {**NAMES, "EQ": "'=1+1"}
    gains = [float(row["dynamic_gain"]) for row in rows]
    assert gains == list(load(made.parent).welfare["dynamic_gain"]) and min(gains) < 0
    assert [row["iso"] for row in rows if float(row["peak_tariff_revenue"]) > 0] == ["CIV"]


def test_markdown_has_no_markup_in_names(made):
    rows = [re.split(r"(?<!\\)\|", line) for line in (made / "welfare_table.md").read_text().splitlines()
            if line.startswith("|")]
    assert {len(row) for row in rows} == {10}
    cells = [row[2].strip() for row in rows[2:]]
    assert not any(re.search(r"[<>*_\[$]", re.sub(r"\\.", "", cell)) for cell in cells)
    assert [html.unescape(re.sub(r"\\(.)", r"\1", cell)) for cell in cells] == list(NAMES.values())


@needs("pdflatex", "pdftotext")
def test_latex_prints_the_names(made, tmp_path):
    shutil.copy(made / "welfare_table.tex", tmp_path)
    assert "Overfull" not in compile_latex(tmp_path / "welfare_table.tex")
    printed = subprocess.run(["pdftotext", "-layout", tmp_path / "welfare_table.pdf", "-"], capture_output=True,
                             check=True).stdout.decode()
    for name in {**NAMES, "CJK": "?? Viet"}.values():
        assert name.replace(" ", "") in unicodedata.normalize("NFC", printed).replace("’", "'").replace(" ", "")


@needs("pdflatex")
def test_latex_takes_any_text_over_several_pages(tmp_path):
    draw = random.Random(1)
    letters = [chr(code) for code in range(1, 0x250)] + list("−–—‘’“”Жθ中😀\u0301")
    names = ["".join(letters[at:at + 8]) for at in range(0, len(letters), 8)]
    names += ["".join(draw.choices(r"\{}[]*$&%#^_~<>|-,'`!? ’", k=8)) for _ in range(150)]
    table = Table("t", "50% & more", [Column("name", "Name")], pd.DataFrame({"name": names}), ["#1"])
    (tmp_path / "t.tex").write_text(tables.latex_document(table), encoding="utf-8")
    assert int(re.search(r"\((\d+) page", compile_latex(tmp_path / "t.tex"))[1]) > 2


def test_small_gains_get_their_digits():
    assert tables.decimals_for(pd.DataFrame([[10.4, 53.0]])) == 1
    assert tables.decimals_for(pd.DataFrame([[-0.083, -0.15, -0.0011, 0.002, 0.001]])) == 4
    assert tables.decimals_for(pd.DataFrame([[1e-12, float("nan")]])) == 1
    assert Column("", "", decimals=1).show(-0.01) == "0.0"


def test_the_report_is_one_file_in_which_names_are_text(made):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed((made / "report.html").read_text(encoding="utf-8"))
    names = [tag for tag, _ in tags]
    assert (names.count("img"), names.count("script"), names.count("b")) == (3, 1, 0)
    assert set(NAMES.values()) <= set(texts)
    links = [attributes[key] for _, attributes in tags for key in ("src", "href") if key in attributes]
    assert all(link.startswith(("data:", "#")) for link in links)


@needs("chromium")
def test_a_browser_sorts_and_filters_the_table(made, tmp_path):
    page = (made / "report.html").read_text(encoding="utf-8")
    # One missing number, which must stay last in both directions.
    page = re.sub(r'(?s)(id="welfare_table".*?data-value=)"[^"]*"', r'\1"nan"', page, count=1)
    (tmp_path / "page.html").write_text(page + """<script>
        const click = (k) => {
          document.querySelectorAll("#welfare_table th button")[k].click();
          return [...document.querySelectorAll("#welfare_table tbody tr")].filter((row) => row.offsetHeight > 0)
            .map((row) => row.cells[0].textContent);
        };
        const filter = (text) => {
          document.querySelector("input").value = text;
          document.querySelector("input").dispatchEvent(new Event("input"));
          return click(0);
        };
        document.title = JSON.stringify([click(2), click(2), click(0), filter("ivoire, NAMIB,"), filter("")]);
        </script>""", encoding="utf-8")
    shown = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", f"--user-data-dir={tmp_path / 'profile'}",
         *(["--no-sandbox"] if os.geteuid() == 0 else []), "--dump-dom", (tmp_path / "page.html").as_uri()],
        capture_output=True, check=True, timeout=300).stdout.decode()
    rising = list(load(made.parent).welfare["dynamic_gain"].drop("CIV").sort_values().index)
    assert json.loads(re.search("<title>(.*)</title>", shown)[1]) == [
        rising + ["CIV"], rising[::-1] + ["CIV"], sorted(NAMES), ["NA", "CIV"], sorted(NAMES)]
