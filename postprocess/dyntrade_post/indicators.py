"""The paths that a report draws, as changes from the path without the shock. docs/tidy.md defines them."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

Paths = dict[str, pd.DataFrame]


def _imports(paths: Paths) -> pd.DataFrame:
    return paths["intermediates_used"] * (1 - paths["home_share"]) - paths["tariff_revenue"]


@dataclass(frozen=True)
class Indicator:
    title: str
    level: Callable[[Paths], pd.DataFrame]
    # Whether the level is itself in per cent of GDP, so that its change is a difference.
    in_points: bool = False

    @property
    def unit(self) -> str:
        return "Change (points of GDP)" if self.in_points else "Change (%)"

    def change(self, paths: Paths, reference: Paths) -> pd.DataFrame:
        level, without = self.level(paths), self.level(reference)
        # Trade that is only a rounding error has no rate of change.
        return level - without if self.in_points else 100 * (level / without.where(without > 1e-14) - 1)


INDICATORS = {
    "consumption": Indicator("Consumption per head", lambda p: p["consumption"] / p["population"]),
    "real_gdp": Indicator("Real GDP per head",
                          lambda p: (p["gdp"] + p["tariff_revenue"]) / p["price_consumption"] / p["population"]),
    "real_wage": Indicator("Real wage", lambda p: p["wage"] / p["price_consumption"]),
    "capital": Indicator("Capital per head", lambda p: p["capital"] / p["population"]),
    "exports": Indicator("Value of exports", lambda p: _imports(p) + p["net_exports"]),
    "imports": Indicator("Value of imports", _imports),
    "investment": Indicator("Investment per head", lambda p: p["investment"] / p["population"]),
    "trade_balance": Indicator("Trade balance", lambda p: 100 * p["net_exports"] / p["gdp"], in_points=True),
}
