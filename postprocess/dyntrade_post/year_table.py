"""The table by year that opens a report."""

import re
from collections.abc import Sequence

import pandas as pd

from .errors import WITHOUT_ROUTES
from .measures import MEASURES
from .result import Result
from .selection import Selection
from .tables import COUNTRY_COLUMNS, Column, Table
from .wording import two_digits

# Smaller changes are shown as 0.
DECIMALS = 3
# In the order in which they are wanted.
_YEAR_NUMBERS = (5, 10, 2, 20, 50, 3, 30, 100)
_MOST_YEARS = 8
_ROWS = ("gdp_volume_change", "real_income_change", "consumption_change", "investment_change",
         "consumer_prices_change", "real_exchange_rate_change", "export_volume_change", "import_volume_change",
         "trade_balance_change")
_TAX_ROWS = ("average_tariff", "revenue_change_money")
# For a comparison, and for error bands.
MAIN_ROWS = ("gdp_volume_change", "real_income_change", "consumption_change", "import_volume_change")
# For rows that lack the neighbours which the measures' own titles lean on.
_TITLES = {"gross_export_volume_change": "Volume of world trade"}
# These count in millions of US dollars.
_BUILT_IN = ("sectors2022", "tariffs2022")

MEASURES_NOTE = ("GDP volume measures what a country produces, so a change in the price of imports does not move it by "
                 "itself. Real income is what wages, rents and the revenue from taxes on trade can buy, so it also "
                 "moves with the terms of trade.")


def in_billions(result: Result) -> bool:
    scale = re.search(r"^trade_scale = (.*)$", result.scenario, re.MULTILINE)
    return result.data in _BUILT_IN and (scale is None or float(scale[1]) == 1)


def table_years(first: int, last: int, events: Sequence[int] = ()) -> list[int]:
    """The first and the last, those in which the policy changes, and round numbers of years while there is room."""
    rounds = [first - 1 + number for number in _YEAR_NUMBERS]
    wanted = dict.fromkeys(year for year in (first, last, *sorted(events)[:4], *rounds) if first <= year <= last)
    return sorted(list(wanted)[:_MOST_YEARS])


def year_heading(year: int, first: int) -> str:
    return f"Year {year}" if first == 1 else str(year)


def rows_for(place: str, rows: Sequence[str]) -> Sequence[str]:
    """The world has no foreign trade, so the trade among its members stands in."""
    return [*(name for name in rows if name in _ROWS[:4]), "gross_export_volume_change"] if place == "WORLD" else rows


def measure_label(name: str, money: str = "the data's money") -> str:
    title = _TITLES.get(name, MEASURES[name].title)
    return f"{title} ({money + ' a year' if MEASURES[name].unit == 'money' else MEASURES[name].unit})"


def _row(result: Result, name: str, place: str, years: list[int]) -> dict[str, object]:
    try:
        values = result.measure(name, [place], years)[place]
    except WITHOUT_ROUTES:
        return {}
    if name == "revenue_change_money" and values.isna().all():
        return _row(result, "revenue_to_gdp", place, years)
    if values.isna().all() or (name in (*_TAX_ROWS, "revenue_to_gdp") and not (values.abs() > 1e-9).any()):
        return {}
    scaled = MEASURES[name].unit == "money" and in_billions(result)
    label = measure_label(name, "$ billion") if scaled else measure_label(name)
    if name in ("average_tariff", "revenue_to_gdp"):
        # These are levels, which say little without the level before the policy.
        before = result.measure(name, [place], [result.first_year - 1]).iloc[0, 0]
        label += f": the level, which starts from {two_digits(before, DECIMALS)}"
    return {"measure": name, "label": label,
            **{str(year): value / (1000 if scaled else 1) for year, value in values.items()}}


def year_table(selection: Selection) -> Table:
    first, several = selection.first.first_year, len(selection.results) > 1
    years = table_years(first, selection.last_year, selection.events())
    rows = [{**row, "iso": place, "name": selection.first.name_of(place), "scenario": scenario,
             "label": f"{row['label']}: {scenario}" if several else row["label"]}
            for place in selection.subjects() for name in rows_for(place, MAIN_ROWS if several else _ROWS + _TAX_ROWS)
            for scenario, result in selection.results.items() if (row := _row(result, name, place, years))]
    columns = [*COUNTRY_COLUMNS, Column("label", "Measure"),
               *(Column(str(year), year_heading(year, first), decimals=DECIMALS, rough=True) for year in years)]
    groups = any(place not in selection.first.names.index and place != "WORLD" for place in selection.subjects())
    return Table("year_table", "Year by year", columns, pd.DataFrame(rows), [
        "Figures are differences from the path without the policy, and not rates of growth. " + MEASURES_NOTE
        + " A rise in the real exchange rate is an appreciation." * (not several)
        + (" The average tariff is the revenue over all imports, including any services, after buyers have responded."
           * any(row["measure"] == "average_tariff" for row in rows))
        + " Money is in US dollars of 2022." * any("$" in str(row["label"]) for row in rows)
        + " A group's trade leaves out trade among its members." * groups], landscape=True, leading=True)
