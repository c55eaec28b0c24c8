"""Everything made from one source, and its HTML page."""

import base64
import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from html import escape
from importlib import resources

from .errors import NotApplicable
from .plotting import Plot, style
from .tables import Column, Table

# Browsers crawl on much longer tables.
_MOST_ROWS = 3000
_FEWEST_ROWS_TO_FILTER = 6


def _draw(figures: Iterable[tuple[str, Callable[[], Plot]]]) -> tuple[dict[str, Plot], dict[str, str]]:
    """The plots by their names, and the reasons for skipping the others."""
    plots, skipped = {}, {}
    for name, make in figures:
        try:
            with style():
                plot = make()
            plots[plot.name] = plot
        except NotApplicable as reason:
            skipped[name] = str(reason)
    return plots, skipped


class _Plots(dict[str, Plot]):
    def __init__(self, plots: dict[str, Plot], on_request: list[tuple[str, Callable[[], Plot]]]) -> None:
        super().__init__(plots)
        self._others = cache(lambda: _draw(on_request)[0])

    def __missing__(self, name: str) -> Plot:
        return self._others()[name]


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
    # Figures that are drawn only when `plots` is asked for one of them by name.
    on_request: list[tuple[str, Callable[[], Plot]]] = field(default_factory=list)
    # Caveats, which the page shows after the warnings.
    remarks: list[str] = field(default_factory=list)
    # The sentences of the summary that the page opens with. The others follow the leading tables, under a heading.
    answer: list[str] = field(default_factory=list)
    summary_heading: str = "The policy"

    def add_answer(self, sentences: list[str]) -> None:
        self.summary += sentences
        self.answer += sentences

    @cached_property
    def _drawn(self) -> tuple[dict[str, Plot], dict[str, str]]:
        plots, skipped = _draw(self.figures)
        return _Plots(plots, self.on_request), skipped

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
    search = (f'<input type="search" data-table="{escape(table.name)}" aria-label="Filter the rows" '
              'placeholder="Filter by names or codes, with commas"><output class="note"></output>\n'
              if len(rows) >= _FEWEST_ROWS_TO_FILTER and table.row_names() else "")
    return (f'<h2>{escape(table.caption)}</h2>\n{search}<div class="scroll"><table id="{escape(table.name)}">\n'
            f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table></div>\n"
            + _paragraphs(cut + table.notes, "note"))


def _leading_table(table: Table) -> str:
    """Its first two columns are a code and a name, which heads a block of rows."""
    # Beside the rows' own labels, a text is a range of numbers.
    head = "".join(f'<th scope="col" class="{"number" if k else "text"}">{escape(column.label)}</th>'
                   for k, column in enumerate(table.columns[2:]))
    blocks = []
    for (_, name), rows in itertools.groupby(table.rows(), lambda row: (row[0][1], row[1][1])):
        heading = (f'<tr><th scope="rowgroup" colspan="{len(table.columns) - 2}">'
                   f"{escape(table.columns[1].show(name))}</th></tr>\n")
        body = "".join(f"<tr>{''.join(_cell(*cell) for cell in row[2:])}</tr>\n" for row in rows)
        blocks.append(f"<tbody>{heading}{body}</tbody>")
    return (f'<h2>{escape(table.caption)}</h2>\n<div class="leading"><table id="{escape(table.name)}">\n'
            f"<thead><tr>{head}</tr></thead>\n{''.join(blocks)}</table></div>\n" + _paragraphs(table.notes, "note"))


def _top(report: Report) -> str:
    """The answer, the leading tables, the rest of the summary, and then the caveats."""
    caveats = _paragraphs(report.warnings, "warning") + _paragraphs(report.remarks, "note")
    if not report.answer:
        return _paragraphs(report.summary) + caveats
    rest = _paragraphs(sentence for sentence in report.summary if sentence not in report.answer)
    count = len(report.warnings)
    pointer = (f'<p><a class="alert" href="#caveats">Read the {f"{count} warnings" if count > 1 else "warning"} before '
               "you quote these figures.</a></p>\n")
    return (_paragraphs(report.answer, "answer") + pointer * bool(count)
            + "".join(_leading_table(table) for table in report.tables if table.leading and table.on_page)
            + (rest and f"<h2>{escape(report.summary_heading)}</h2>\n{rest}")
            + (caveats and f'<h2 id="caveats">Caveats</h2>\n{caveats}'))


def _figure(plot: Plot) -> str:
    caption = escape(plot.caption)
    return (f'<figure><img alt="{caption}" width="{round(105 * plot.figure.get_figwidth())}" '
            f'src="data:image/png;base64,{base64.b64encode(plot.png).decode()}">'
            f"<figcaption>{caption}</figcaption></figure>\n")


def html(report: Report) -> str:
    """One page that loads nothing else."""
    css, script = ((resources.files(__package__) / name).read_text("utf-8") for name in ("report.css", "report.js"))
    plots = dict(report.plots)
    opening = _figure(plots.pop(report.opening)) if report.opening in plots else ""
    leading = [plot for plot in plots.values() if plot.heading]
    findings = "".join(f"<h2>{escape(heading)}</h2>\n{''.join(map(_figure, group))}"
                       for heading, group in itertools.groupby(leading, lambda plot: plot.heading))
    others = "".join(_figure(plot) for plot in plots.values() if not plot.heading)
    figures = link = ""
    if others or report.skipped:
        title = "More figures" if leading else "Figures"
        figures = f'<section id="figures"><h2>{title}</h2>\n{_paragraphs(report.skipped, "note")}{others}</section>'
        link = f'<a href="#figures">{title}</a>'
    tables = "".join(_table(table) for table in report.tables if table.on_page and not table.leading)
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
<nav><a href="#tables">Tables</a>{link}<a href="#settings">Settings</a></nav>
{opening}{_top(report)}
{findings}
<section id="tables">{tables}</section>
{figures}
<section id="settings"><h2>Settings</h2>
{scenarios}</section>
<script>{script}</script>
</body>
</html>
"""
