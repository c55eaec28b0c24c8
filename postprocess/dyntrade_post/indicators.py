"""The paths that a report draws, as changes from the path without the shock. formulas.txt defines them."""

from dataclasses import dataclass

import pandas as pd

from .formulas import derive

Paths = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Indicator:
    title: str
    # A variable, or a line of formulas.txt.
    formula: str
    # The line by place that gives a group's change.
    of_group: str
    per_head: bool = False
    # Whether the level is itself in per cent of GDP, so that its change is a difference.
    in_points: bool = False

    @property
    def unit(self) -> str:
        return "Change (points of GDP)" if self.in_points else "Change (%)"

    def level(self, paths: Paths) -> pd.DataFrame:
        return derive(self.formula, paths) / (paths["population"] if self.per_head else 1)

    def change(self, paths: Paths, reference: Paths) -> pd.DataFrame:
        level, without = self.level(paths), self.level(reference)
        return level - without if self.in_points else 100 * (level / without.where(without > 0) - 1)


INDICATORS = {
    "consumption": Indicator("Consumption per head", "consumption", "consumption_per_head_change", per_head=True),
    "real_gdp": Indicator("Real income per head", "real_gdp", "real_income_per_head_change", per_head=True),
    "real_wage": Indicator("Real wage", "real_wage", "real_wage_change"),
    "capital": Indicator("Capital per head", "capital", "capital_per_head_change", per_head=True),
    "exports": Indicator("Value of exports", "exports", "exports_change"),
    "imports": Indicator("Value of imports", "imports", "imports_change"),
    "investment": Indicator("Investment per head", "investment", "investment_per_head_change", per_head=True),
    "trade_balance": Indicator("Trade balance", "trade_balance_to_gdp", "trade_balance_change", in_points=True),
}
