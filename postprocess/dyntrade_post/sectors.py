"""What the model with sectors adds to a solved scenario."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .errors import InputError
from .formulas import Scope
from .neutral import neutral_values

SECTOR_VARIABLES = ("output", "value_added", "price", "unit_cost", "spending", "exports", "imports", "home_share")
# Every result has these, from formulas.txt where it does not store them.
_DERIVED = ("employment", "capital", "wage", "real_wage")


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
    # By sector code: the share of purchases that may change supplier each year under the sourcing friction, and the
    # share of value added that a fixed resource earns.
    switching: pd.Series = field(default_factory=partial(pd.Series, dtype=float))
    resource_share: pd.Series = field(default_factory=partial(pd.Series, dtype=float))
    # Countries by sectors, in per cent: the gain of a worker who starts there. None without the labour friction.
    worker_gains: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Sectors {', '.join(self.names.index)}>"

    def change(self, variable: str, year: int | None = None) -> pd.DataFrame:
        """Countries by sectors, in per cent of the value without the shock: in one year, or in the long run.

        `variable` is any of `paths`, or real_output. The change is NaN where the value without the shock is 0.
        """
        if variable not in (known := [*self.paths, "real_output"]):
            raise InputError(f"there is no variable '{variable}' by sector; use one of {', '.join(known)}")
        years = self.paths["output"].index
        if year is not None and year not in years:
            raise InputError(f"there is no year {year}; choose one from {years[0]} to {years[-1]}")

        def level(paths: dict[str, pd.DataFrame] | None, state: pd.DataFrame) -> pd.Series:
            values = state if paths is None or year is None else {name: path.loc[year] for name, path in paths.items()}
            return pd.Series(Scope(values, "by sector")[variable], state.index)

        without = self.initial_steady_state if self.no_shock_steady_state is None else self.no_shock_steady_state
        before = level(self.no_shock, without)
        change = 100 * (level(self.paths, self.final_steady_state) / before.where(before > 0) - 1)
        return change.unstack().reindex(index=change.index.unique("iso"), columns=self.names.index)

    def real_output_change(self, year: int | None = None) -> pd.DataFrame:
        return self.change("real_output", year)


@dataclass(frozen=True)
class StoredSectors:
    """Where a results.h5, or a sweep's case, keeps what is by sector."""

    names: pd.Series
    # Each gives an array of any shape from a part, which is named like a group of results.h5, and a variable.
    by_country: Callable[[str, str], Any]
    by_sector: Callable[[str, str], Any]
    country_variables: Collection[str]
    sector_variables: Collection[str]
    # Any of theta, sector_switching, resource_share and worker_gains.
    tables: Mapping[str, Any]


def _variables_of(stored: StoredSectors, part: str, countries: int, resource_share: pd.Series) -> dict[str, Any]:
    """Each as [year, country, sector]."""
    shape = (-1, countries, len(stored.names))
    names = [*SECTOR_VARIABLES, *sorted(set(stored.sector_variables).difference(SECTOR_VARIABLES))]
    variables = {name: stored.by_sector(part, name).reshape(shape) for name in names}
    for name, value in neutral_values("by sector", True).items():
        variables.setdefault(name, np.full_like(variables["output"], value))
    of_country = {f"country_{name}": stored.by_country(part, name).reshape(-1, countries, 1)
                  for name in stored.country_variables}
    scope = Scope({**variables, **of_country, "resource_share": resource_share}, "by sector")
    return variables | {name: scope[name] for name in _DERIVED}


def read_sectors(stored: StoredSectors, parameters: Mapping[str, Any], codes: pd.Index, years: pd.Index,
                 has_no_shock: bool) -> Sectors:
    sectors = stored.names.index
    cells = pd.MultiIndex.from_product([codes, sectors], names=["iso", "sector"])

    def parameter(table: str, name: str, common: float) -> pd.Series:
        values = np.ravel(stored.tables.get(table, []))
        return pd.Series(values if len(values) else common, index=sectors, name=name, dtype=float)

    resource_share = parameter("resource_share", "resource_share", 0)

    def paths(part: str) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(values.reshape(len(years), len(cells)), index=years, columns=cells)
                for name, values in _variables_of(stored, part, len(codes), resource_share).items()}

    def state(part: str) -> pd.DataFrame:
        variables = _variables_of(stored, part, len(codes), resource_share)
        return pd.DataFrame({name: values.ravel() for name, values in variables.items()}, index=cells)

    gains = stored.tables.get("worker_gains")
    return Sectors(stored.names, parameter("theta", "theta", np.nan), paths("paths"),
                   state("initial_steady_state"), state("final_steady_state"),
                   paths("no_shock/paths") if has_no_shock else None,
                   state("no_shock/final_steady_state") if has_no_shock else None,
                   parameter("sector_switching", "switching", parameters["switching"]), resource_share,
                   None if gains is None else pd.DataFrame(gains, index=codes, columns=sectors))
