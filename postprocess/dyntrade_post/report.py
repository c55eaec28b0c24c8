"""Everything made from one source, and its HTML page."""

import base64
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from importlib import resources

from .errors import NotApplicable
from .plotting import Plot, style
from .tables import Column, Table

# Browsers crawl on much longer tables.
_MOST_ROWS = 3000


@dataclass
class Report:
    title: str
    summary: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    # By heading, the settings that made the results.
    scenarios: dict[str, str] = field(default_factory=dict)
    # What each figure is called, and how to draw it. Drawing is slow, so it waits until a figure is wanted.
    figures: list[tuple[str, Callable[[], Plot]]] = field(default_factory=list)
    # The name of a plot that the page shows before anything else.
    opening: str = ""

    @cached_property
    def _drawn(self) -> tuple[dict[str, Plot], dict[str, str]]:
        plots, skipped = {}, {}
        for name, make in self.figures:
            try:
                with style():
                    plot = make()
                plots[plot.name] = plot
            except NotApplicable as reason:
                skipped[name] = str(reason)
        return plots, skipped

    @property
    def plots(self) -> dict[str, Plot]:
        """By the stem of their files."""
        return self._drawn[0]

    @property
    def skipped(self) -> list[str]:
        """A sentence for each figure that has no meaning for these results."""
        return [f"{name} is skipped: {reason}." for name, reason in self._drawn[1].items()]


def _paragraphs(texts: Iterable[str], kind: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(text)}</p>\n' for text in texts)


def _cell(column: Column, value: object) -> str:
    if column.decimals is None:
        shown = column.show(value)
        tooltip = "" if shown == str(value) else f' title="{escape(str(value))}"'
        return f"<td{tooltip}>{escape(shown)}</td>"
    return f'<td class="number" data-value="{escape(str(value))}">{column.show(value).replace("-", "−")}</td>'


def _table(table: Table) -> str:
    head = "".join(f'<th scope="col" class="{"text" if column.decimals is None else "number"}">'
                   f"<button>{escape(column.label)}</button></th>" for column in table.columns)
    rows = table.rows()
    body = "".join(f"<tr>{''.join(_cell(*cell) for cell in row)}</tr>\n" for row in rows[:_MOST_ROWS])
    cut = [f"The first {_MOST_ROWS} of {len(rows)} rows; the CSV file has all."] if len(rows) > _MOST_ROWS else []
    return (f'<h2>{escape(table.caption)}</h2>\n<div class="scroll"><table id="{escape(table.name)}">\n'
            f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table></div>\n"
            + _paragraphs(cut + table.notes, "note"))


def _figure(plot: Plot) -> str:
    caption = escape(plot.caption)
    return (f'<figure><img alt="{caption}" width="{round(105 * plot.figure.get_figwidth())}" '
            f'src="data:image/png;base64,{base64.b64encode(plot.png).decode()}">'
            f"<figcaption>{caption}</figcaption></figure>\n")


def html(report: Report) -> str:
    """One page that loads nothing else."""
    css, script = ((resources.files(__package__) / name).read_text("utf-8") for name in ("report.css", "report.js"))
    drawn = {name: _figure(plot) for name, plot in report.plots.items()}
    opening = drawn.pop(report.opening, "")
    figures = "".join(drawn.values())
    skipped = _paragraphs(report.skipped, "note")
    scenarios = "".join(f"<details><summary>{escape(heading)}</summary><pre>{escape(text)}</pre></details>\n"
                        for heading, text in report.scenarios.items())
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(report.title)}</title>
<style>{css}</style>
</head>
<body>
<h1>{escape(report.title)}</h1>
<nav><a href="#tables">Tables</a><a href="#figures">Figures</a><a href="#settings">Settings</a></nav>
{opening}{_paragraphs(report.summary)}{_paragraphs(report.warnings, "warning")}
<section id="tables">{"".join(map(_table, report.tables))}</section>
<section id="figures"><h2>Figures</h2>
{skipped}{figures}</section>
<section id="settings"><h2>Settings</h2>
{scenarios}</section>
<script>{script}</script>
</body>
</html>
"""
