"""Writes a report's files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .errors import InputError
from .files import OutputFolder
from .report import Report, html
from .selection import nearest
from .tables import Table, table_files

KINDS = ("all", "tables", "figures", "report")


def _for_latex(tables: list[Table], label: str | None, rows: Sequence[str]) -> list[Table]:
    """The first table gets the label itself, and the others that label and their own name."""
    if label is not None and not re.fullmatch(r"[A-Za-z0-9:._-]+", label):
        raise InputError(f"--label: '{label}' is no safe label for LaTeX; use letters, digits and : . _ -")
    known = {name.upper(): name for table in tables for name in table.row_names()}
    for word in rows:
        if word.upper() not in known:
            raise InputError(f"--rows: no table has a row '{word}'; {nearest(word, list(known.values()))}")
    return [replace(table, latex_rows=[known[word.upper()] for word in rows],
                    latex_label=label and (f"{label}:{table.name}" if number else label))
            for number, table in enumerate(tables)]


def write_report(report: Report, folder: Path | str, what: str = "all", label: str | None = None,
                 rows: Sequence[str] = ()) -> int:
    """Writes the "tables", the "figures", the "report" or "all", and returns the number of files.

    `label` and `rows` are for the LaTeX tables: their \\label, and the codes of the rows to keep, in that order.
    """
    if what not in KINDS:
        raise InputError(f"cannot write '{what}'; use one of {', '.join(KINDS)}")
    if (label is not None or rows) and what not in ("all", "tables"):
        raise InputError(f"--label and --rows are for the LaTeX tables; leave them out, or write tables and not {what}")
    out = OutputFolder(Path(folder))
    if what in ("all", "tables"):
        tables = _for_latex([table for table in report.tables if table.in_files], label, rows)
        out.replace("tables", {name: text.encode() for table in tables for name, text in table_files(table).items()})
    if what in ("all", "figures"):
        plots = report.plots.values()
        out.replace("figures", {**{f"{plot.name}.png": plot.png for plot in plots},
                                **{f"{plot.name}.pdf": plot.render("pdf") for plot in plots}})
    if what in ("all", "report"):
        out.replace("report", {"report.html": html(report).encode()})
    return out.written
