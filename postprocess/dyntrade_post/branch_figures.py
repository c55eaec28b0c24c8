"""Bodenstein's Figures 2 and 3: every steady state, as one parameter moves."""

import pandas as pd

from . import plotting
from .plotting import Plot

_PREFERENCES = {"CD": "Cobb-Douglas", "AS": "separable"}
_SLOPES = {"down": "Excess demand slopes down", "up": "Excess demand slopes up"}
_AXES = {"elasticity": "Elasticity between traded goods", "eta": "Cost of distribution, η"}


def branches(name: str, title: str, table: pd.DataFrame) -> Plot:
    """The table's second column chooses the row of panels, and its third is the parameter that moves."""
    panel, parameter = table.columns[1:3]
    groups = table.sort_values([panel, "preferences"], ascending=[True, False]).groupby([panel, "preferences"],
                                                                                        sort=False)
    figure, panels = plotting.panels(groups.ngroups, height=1.7)
    for axes, ((value, preferences), states) in zip(panels, groups):
        for index, slope in enumerate(_SLOPES):
            points = states[states["slope"] == slope]
            axes.plot(points[parameter], points["q_share"], **{**plotting.point_style(index), "markersize": 2.5})
        axes.set(title=f"{panel.capitalize()} {value}, {_PREFERENCES[preferences]}", xlabel=_AXES[parameter],
                 ylabel="q / (1 + q)", ylim=(-0.08, 1.08), yticks=[0, 0.5, 1])
    plotting.add_legend(figure, panels[0].lines, list(_SLOPES.values()))
    plotting.set_title(figure, title)
    return Plot(name, f"{title}. Model IV has the inferred weight of 0.9999 on home goods in investment.", figure)
