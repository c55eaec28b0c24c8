"""Where a sweep over the size of a policy gives each country its highest gain."""

import pandas as pd
from matplotlib.axes import Axes

from .country_names import in_a_sentence
from .report import Report
from .sweep_view import SweepView, show_value
from .tables import COUNTRY_COLUMNS, Column, Table, decimals_for
from .wording import is_share, two_digits

STAR_CAPTION = " A star marks the best of the sizes tried. It is hollow at an end of the range, where a better size " \
               "may lie beyond."


def _best(gains: pd.Series) -> dict[str, object]:
    """`gains` is by the policy's size, and has at least one value."""
    gains = gains.dropna()
    size = gains.idxmax()
    return {"best": size, "gain": gains[size], "at_end": size in (gains.index.min(), gains.index.max())}


def mark_best(axes: Axes, gains: pd.Series, colour: str) -> None:
    if gains.notna().any():
        best = _best(gains)
        axes.scatter(best["best"], best["gain"], s=110, marker="*", edgecolors=colour, linewidths=0.9, zorder=4,
                     facecolors="white" if best["at_end"] else colour)


def add_best_sizes(report: Report, view: SweepView, names: pd.Series) -> None:
    """A table of every country's best size, and a sentence on each country that the figures show."""
    key = next((key for key in (view.x, view.y, *view.keys) if key and view.has_best(key)), None)
    if key is None:
        return
    keys, held = view.holding_all_but(key)
    gains = view.values.loc[keys.index].set_axis(keys[key]).dropna(axis=1, how="all")
    if gains.empty:
        return
    best = pd.DataFrame([_best(gains[iso]) for iso in gains], index=gains.columns)
    best["remark"] = best["at_end"].map({True: "At an end of the range", False: ""})
    unit = "%" if is_share(key) else ""
    gain = Column("gain", view.unit.removesuffix(" (%)"), "%", decimals_for(best[["gain"]]))
    report.tables.append(Table(
        "best_table", f"Each country's best size of the {view.words(key)}{held}",
        [*COUNTRY_COLUMNS, Column("best", "Best size", unit, 6, trimmed=True), gain, Column("remark", "Remark")],
        names.to_frame().join(best, how="inner").reset_index(),
        ["It is the best of the sizes tried, for that country alone, with the rest of the scenario unchanged."]))
    report.add_answer([
        f"For {in_a_sentence(names[iso])}, the best {view.words(key)} of those tried is "
        f"{show_value(best.loc[iso, 'best'])}{unit}{held}, with a {gain.heading.lower()} of "
        f"{two_digits(best.loc[iso, 'gain'])}%." for iso in view.series
        if iso in best.index and not best.loc[iso, "at_end"]])
