"""What the model with sectors adds to a solved scenario."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .formulas import derive

SECTOR_VARIABLES = ("output", "value_added", "price", "unit_cost", "spending", "exports", "imports", "home_share")


@dataclass(frozen=True, repr=False)
class Sectors:
    """Paths are years by (iso, sector); steady states are (iso, sector) by variables."""

    # Both by sector code.
    names: pd.Series
    theta: pd.Series
    paths: dict[str, pd.DataFrame]
    initial_steady_state: pd.DataFrame
    final_steady_state: pd.DataFrame
    # Without the shock, where year 1 is no steady state.
    no_shock: dict[str, pd.DataFrame] | None
    no_shock_steady_state: pd.DataFrame | None

    def __repr__(self) -> str:
        return f"<Sectors {', '.join(self.names.index)}>"

    def real_output_change(self, year: int | None = None) -> pd.DataFrame:
        """Countries by sectors, in per cent of the quantity without the shock: in one year, or in the long run.

        NaN where the country does not make the good.
        """
        def quantity(paths: dict[str, pd.DataFrame] | None, state: pd.DataFrame) -> pd.Series:
            if paths is None or year is None:
                return derive("real_output", state)
            return derive("real_output", paths).loc[year]

        without = self.initial_steady_state if self.no_shock_steady_state is None else self.no_shock_steady_state
        before = quantity(self.no_shock, without)
        change = 100 * (quantity(self.paths, self.final_steady_state) / before.where(before > 0) - 1)
        return change.unstack().reindex(index=change.index.unique("iso"), columns=self.names.index)


def read_sectors(read: Callable[[str, str], Any], stored: Iterable[str], names: pd.Series, theta: Any, codes: pd.Index,
                 years: pd.Index, has_no_shock: bool) -> Sectors:
    """Reads every variable by sector that is `stored`.

    `read(part, variable)` gives an array of any shape. The parts are named like the groups of results.h5.
    """
    variables = [*SECTOR_VARIABLES, *sorted(set(stored).difference(SECTOR_VARIABLES))]
    cells = pd.MultiIndex.from_product([codes, names.index], names=["iso", "sector"])

    def paths(part: str) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(read(part, name).reshape(len(years), len(cells)), index=years, columns=cells)
                for name in variables}

    def state(part: str) -> pd.DataFrame:
        return pd.DataFrame({name: read(part, name).ravel() for name in variables}, index=cells)

    return Sectors(names, pd.Series(theta, index=names.index, name="theta"), paths("paths"),
                   state("initial_steady_state"), state("final_steady_state"),
                   paths("no_shock/paths") if has_no_shock else None,
                   state("no_shock/final_steady_state") if has_no_shock else None)
