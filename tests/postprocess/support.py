"""Real runs of the program, and checks on figures. CTest sets DYNTRADE and PYTHONPATH."""

import csv
import itertools
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Annotation, Text

from dyntrade_post import cli, plotting

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("DYNTRADE", str(SOURCE / "build/dyntrade"))

NAMES = {"CIV": "Côte d'Ivoire", "AB": "A & B", "TAG": "<b>", "EQ": "=1+1", "NA": "Namibia",
         "TEX": r"_50% $\x{$ #1 ~^|", "CJK": "中国 Việt", "ROW": "[*] </script> -- \"@\""}


def dyntrade(*arguments, exit_code=0):
    with tempfile.TemporaryDirectory() as scratch:
        done = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True,
                              env={**os.environ, "OMPI_MCA_orte_tmpdir_base": scratch})
    assert done.returncode == exit_code, done.stderr
    return done.stdout


def post(*arguments):
    return cli.main([str(argument) for argument in arguments])


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {' and '.join(programs)}")


def skip_without_stata(results, out):
    done = subprocess.run([PROGRAM, "export", "stata", results, "--out", out], capture_output=True, text=True)
    if "without the library ReadStat" in done.stderr:
        pytest.skip("needs a build with ReadStat")


def code_blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", (SOURCE / "docs" / page).read_text(encoding="utf-8"))


def compile_latex(path):
    """Returns the log. The second pass settles longtable's widths."""
    for _ in range(2):
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name],
                              cwd=path.parent, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-1500:]
    return done.stdout


def write_awkward_world(folder):
    """A small economy whose names are awkward in every format."""
    random = np.random.default_rng(5)
    folder.mkdir()
    sizes = dict(zip(NAMES, random.lognormal(4, 1, len(NAMES))))
    with open(folder / "countries.csv", "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([
            ["iso", "name", "population", "gdp_ppp", "price_consumption", "price_investment", "price_intermediates",
             "gross_output", "capital", "investment_share"],
            *([iso, NAMES[iso], size * random.uniform(0.5, 2), size, *random.uniform(0.9, 1.1, 3), size, 3 * size,
               random.uniform(0.1, 0.3)] for iso, size in sizes.items())])
    with open(folder / "trade.csv", "w", newline="") as stream:
        csv.writer(stream).writerows([["exporter", "importer", "value"], *(
            [a, b, 0.3 * sizes[a] * sizes[b] / sum(sizes.values())] for a, b in itertools.permutations(NAMES, 2))])
    return folder


def write_world_with_sectors(folder):
    """Four countries trade three goods with deficits, and Norway makes no cars."""
    random = np.random.default_rng(7)
    folder.mkdir()
    countries = {"DEU": "Germany", "GBR": "United Kingdom", "NOR": "Norway", "USA": "United States"}
    sectors = {"CAR": ("Cars", 6), "FOOD": ("Food", 3), "SERV": ("Services", 4)}
    tables = {
        "countries": [("iso", "name"), *countries.items()],
        "sectors": [("sector", "name", "theta"), *((code, *about) for code, about in sectors.items())],
        "trade": [("exporter", "importer", "sector", "value"), *(
            (a, b, sector, random.uniform(5, 10) * (8 if a == b else 1) * ((a, sector) != ("NOR", "CAR")))
            for a, b, sector in itertools.product(countries, countries, sectors))],
        "tariffs": [("exporter", "importer", "sector", "tariff"), ("USA", "DEU", "CAR", 0.1)]}
    for name, rows in tables.items():
        with open(folder / f"{name}.csv", "w", newline="") as stream:
            csv.writer(stream).writerows(rows)
    return folder


def series_of(plot, panel=0):
    """The y values of the data's lines and points, without the thin grey guides."""
    return [np.asarray(line.get_ydata(), float) for line in plot.figure.axes[panel].lines
            if line.get_color() != plotting.GREY]


def _visible_texts(figure):
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    for axes in figure.axes:
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            low, high = sorted(axis.get_view_interval())
            texts += [label for tick in axis.get_major_ticks(len(axis.get_majorticklocs()))
                      for label in (tick.label1, tick.label2) if low <= tick.get_loc() <= high]
    # Slanted labels are parallel, so their upright boxes overlap where they do not.
    return [text for text in texts if text.get_visible() and text.get_text().strip() and text.get_rotation() % 90 == 0]


def assert_legible(plot):
    """Every panel has data and labelled axes, and no text leaves the page or touches another."""
    figure = plot.figure
    with plotting.style():
        figure.draw_without_rendering()
        renderer = figure.canvas.get_renderer()
        boxes = [(text.get_text(), (Text if isinstance(text, Annotation) else type(text))
                  .get_window_extent(text, renderer).padded(-0.5)) for text in _visible_texts(figure)]
    for axes in (axes for axes in figure.axes if axes.get_label() != "<colorbar>" and axes.axison):
        has_named_rows = axes.yaxis_inverted()
        assert axes.get_xlabel() and (axes.get_ylabel() or has_named_rows or plot.name == "moments"), plot.name
        assert np.isfinite(axes.dataLim.extents).all(), plot.name
    for words, box in boxes:
        assert figure.bbox.count_contains(box.corners()) == 4, (plot.name, words)
    for (words, box), (other_words, other) in itertools.combinations(boxes, 2):
        assert not box.overlaps(other), (plot.name, words, other_words)
