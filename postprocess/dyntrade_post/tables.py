"""One table, as LaTeX, Markdown and CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from . import escaping
from .country_names import short_name
from .wording import two_digits


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    unit: str = ""
    # None for text.
    decimals: int | None = None
    # Drops trailing zeros, which would lend a rough figure a precision that it lacks.
    trimmed: bool = False
    # For countries' names, which only the CSV file gives whole.
    shortened: bool = False
    # False for a column that is derived from the others, as an aid to the reader.
    in_csv: bool = True
    # For a headline: two significant digits, with at most `decimals` decimals.
    rough: bool = False

    @property
    def label(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    def show(self, value: object) -> str:
        """As printed; a missing number is empty, and none is shown as -0.0."""
        if self.decimals is None:
            return short_name(str(value)) if self.shortened else str(value)
        number = float(str(value))
        if math.isnan(number):
            return ""
        if self.rough:
            return two_digits(number, self.decimals).replace("−", "-")
        return format(round(number, self.decimals) + 0.0, "g" if self.trimmed else f".{self.decimals}f")


COUNTRY_COLUMNS = [Column("iso", "Code"), Column("name", "Country", shortened=True)]


@dataclass(frozen=True)
class Table:
    # The stem of its files.
    name: str
    caption: str
    columns: list[Column]
    data: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    # False for a table that only the HTML report shows.
    in_files: bool = True
    landscape: bool = False
    # For LaTeX: the \label, if not "tab:" and the name; and the rows to keep, where the table has any of them.
    latex_label: str | None = None
    latex_rows: Sequence[str] = ()
    # Whether the HTML report shows it right under the answer, whole and in its own order.
    leading: bool = False
    # False for a table that only the files hold.
    on_page: bool = True

    def row_names(self) -> list[str]:
        """The first column, where it is text."""
        first = self.columns[0]
        return list(self.data[first.key].astype(str)) if first.decimals is None else []

    def rows(self) -> list[list[tuple[Column, object]]]:
        values = self.data[[column.key for column in self.columns]].itertuples(index=False, name=None)
        return [list(zip(self.columns, row)) for row in values]


def decimals_for(values: pd.DataFrame) -> int:
    """Enough to give the typical value two digits, and the largest three; tariffs' gains can be hundredths of 1%."""
    sizes = values.abs().stack()
    sizes = sizes[(sizes > 1e-7) & (sizes < math.inf)]
    if sizes.empty:
        return 1
    typical, largest = (math.floor(math.log10(size)) for size in (sizes.median(), sizes.max()))
    return min(4, max(1, 1 - typical, 2 - largest))


_LATEX_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[a4paper,margin=2cm%s]{geometry}
\usepackage{array,booktabs,longtable}
\begin{document}
"""
# A longer text wraps.
_WIDEST_TEXT = 30


def _latex_cell(column: Column, value: object) -> str:
    text = column.show(value)
    return escaping.latex(text) if column.decimals is None else text.replace("-", "$-$")


def _latex_alignment(table: Table, column: Column) -> str:
    if column.decimals is not None:
        return "r"
    longest = max((len(column.show(value)) for value in table.data[column.key]), default=0)
    return r">{\raggedright\arraybackslash}p{0.3\linewidth}" if longest > _WIDEST_TEXT else "l"


def _latex_heading(column: Column) -> str:
    words = column.heading.split(" ", 1) if len(column.heading) <= 20 else textwrap.wrap(column.heading, 14)
    lines = words + ([f"({column.unit})"] if column.unit else [])
    side = "l" if column.decimals is None else "r"
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\".join(map(escaping.latex, lines)) + r"\end{tabular}"


def latex_body(table: Table) -> str:
    """For \\input into a document that loads array, booktabs, longtable and the T1 encoding."""
    names = table.row_names()
    kept = [row for wanted in dict.fromkeys(table.latex_rows) for row, name in enumerate(names) if name == wanted]
    table = replace(table, data=table.data.iloc[kept]) if kept else table
    label = table.latex_label or "tab:" + re.sub(r"[^A-Za-z0-9_-]", "-", table.name)
    head = [r"\toprule", " & ".join(map(_latex_heading, table.columns)) + r" \\", r"\midrule"]
    whole_row = rf"\multicolumn{{{len(table.columns)}}}"
    lines = [
        r"% Needs \usepackage[T1]{fontenc} and \usepackage{array,booktabs,longtable}.",
        r"% A letter that pdfLaTeX lacks is kept for XeLaTeX and LuaLaTeX, and replaced otherwise.",
        r"\providecommand{\dyntradechar}[2]{\ifdefined\Umathchar#1\else#2\fi}",
        r"\begingroup\small\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}",
        r"\begin{longtable}{" + "".join(_latex_alignment(table, column) for column in table.columns) + "}",
        rf"\caption{{{escaping.latex(table.caption)}}}\label{{{label}}} \\", *head, r"\endfirsthead",
        whole_row + r"{l}{\tablename~\thetable, continued} \\", *head, r"\endhead",
        r"\bottomrule", r"\endfoot",
        *(" & ".join(_latex_cell(*cell) for cell in row) + r" \\" for row in table.rows()),
        r"\end{longtable}",
        *(rf"\noindent {escaping.latex(note)}\par" for note in table.notes),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def latex_document(table: Table) -> str:
    return _LATEX_PREAMBLE % (",landscape" if table.landscape else "") + latex_body(table) + "\\end{document}\n"


def markdown(table: Table) -> str:
    rows = [
        [escaping.markdown(column.label) for column in table.columns],
        [":--" if column.decimals is None else "--:" for column in table.columns],
        *([escaping.markdown(column.show(value)) for column, value in row] for row in table.rows()),
    ]
    grid = "\n".join("| " + " | ".join(row) + " |" for row in rows)
    return "\n\n".join([f"**{escaping.markdown(table.caption)}**", grid, *map(escaping.markdown, table.notes)]) + "\n"


def _csv_cell(column: Column, value: object) -> str:
    if column.decimals is None:
        return escaping.spreadsheet(str(value))
    return "" if pd.isna(value) else str(value)


def csv_text(table: Table) -> str:
    """At full precision."""
    table = replace(table, columns=[column for column in table.columns if column.in_csv])
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(escaping.spreadsheet(column.key) for column in table.columns)
    writer.writerows([_csv_cell(*cell) for cell in row] for row in table.rows())
    return text.getvalue()


def table_files(table: Table) -> dict[str, str]:
    """The text of each file, by its name."""
    writers = {".tex": latex_document, "_body.tex": latex_body, ".md": markdown, ".csv": csv_text}
    return {table.name + ending: writer(table) for ending, writer in writers.items()}
