"""The dynamic gains on a map of the world."""

from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import colors
from matplotlib.collections import PathCollection
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from . import geography, plotting
from .errors import NotApplicable
from .plotting import Plot
from .selection import Selection
from .wording import joined

_NO_DATA = {"facecolor": "#dcdcdc", "edgecolor": "white", "hatch": "//////", "linewidth": 0.3}
_MOST_LISTED = 12


def _colour_scale(gains: pd.DataFrame, named: list[str]) -> tuple[Any, Any, str]:
    """Red for losses, white for none and blue for gains. A few extreme countries must not leave all others white."""
    sizes = gains.abs().max(axis=1)
    limit = max([sizes.quantile(0.95, interpolation="higher"), *sizes[named], 1e-4])
    lowest, highest = gains.min().min(), gains.max().max()
    low, high = max(min(lowest, 0), -limit), min(max(highest, 0), limit)
    if high - low < 1e-4:
        low, high = -limit, limit
    shades = matplotlib.colormaps["RdBu"](0.5 + 0.45 * np.linspace(low, high, 256) / limit)
    ends = ("neither", "min", "max", "both")[int(lowest < low) + 2 * int(highest > high)]
    return colors.ListedColormap(shades), colors.Normalize(low, high), ends


def gain_map(selection: Selection) -> Plot:
    gains = selection.gains()
    rows = geography.row_of_country(selection.first)
    outlines = geography.outlines()
    covered = [(rows[code], outline) for code, outline in outlines if code in rows]
    absent = [iso for iso in gains.index if iso not in dict(covered)]
    if 2 * len(absent) > len(gains):
        raise NotApplicable("it needs data whose codes are mostly the three-letter ISO codes of countries")
    palette, scale, ends = _colour_scale(gains, selection.named_countries())
    frame = Bbox.union([outline.get_extents() for _, outline in covered]).padded(0.05)
    columns = 1 if len(gains.columns) <= 2 else 2
    figure, panels = plotting.panels(len(gains.columns), columns, width=7.2,
                                     height=min(6.0 / columns * frame.height / frame.width + 0.3, 4.5))
    for axes, label in zip(panels, gains):
        axes.add_collection(PathCollection([outline for code, outline in outlines if code not in rows], **_NO_DATA))
        coloured = PathCollection([outline for _, outline in covered], cmap=palette, norm=scale, linewidth=0.25,
                                  array=gains[label][[iso for iso, _ in covered]], edgecolor=plotting.GREY)
        axes.add_collection(coloured)
        axes.set(xlim=frame.intervalx, ylim=frame.intervaly, aspect="equal", title=selection.panel_title(label))
        axes.set_axis_off()
    figure.colorbar(coloured, ax=panels, label="Dynamic gain (%)", extend=ends, shrink=0.8 if len(panels) == 1 else 0.5)
    plotting.add_legend(figure, [Patch(**_NO_DATA)], ["No result of its own"])
    plotting.set_title(figure, selection.title("Dynamic gains"))
    names = [plotting.country_label(selection.first.names, iso) for iso in absent[:_MOST_LISTED]]
    names += [f"{len(absent) - _MOST_LISTED} more"] if len(absent) > _MOST_LISTED else []
    return Plot("gain_map", "Each country's dynamic gain, in per cent of its consumption. The members of a region "
                "share its colour." + (f" These have no outline at this scale: {joined(names)}." if names else "")
                + " The outlines are from Natural Earth.", figure, "Who gains and who loses")
