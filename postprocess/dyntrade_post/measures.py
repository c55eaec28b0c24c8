"""The national accounts' measures for countries and groups. formulas.txt defines them."""

import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import hdf5
from .flows import FlowsByYear
from .formulas import Scope, lines_of
from .route_sums import between_countries, compared_flows, route_sums
from .sectors import Sectors

if TYPE_CHECKING:
    from .result import Result


@dataclass(frozen=True)
class Measure:
    title: str
    # "%" is a change from the path without the shock, and "money" is the data's money a year.
    unit: str


MEASURES = {name: Measure(*text.split(" | ")) for name, text in lines_of("measures").items()}
GAINS = ("dynamic_gain", "steady_state_gain", "static_gain", "dynamic_gain_money")
SECTOR_MEASURES = ("employment_change", "real_output_change", "capital_change", "real_wage_change", "jobs_change")


def _year_before(values: Any) -> Any:
    """The base year is its own year before."""
    return np.concatenate([values[:1], values[:-1]])


def _member_scope(variables: Mapping[str, Any], base: Scope | None) -> Scope:
    scope: Scope = Scope(variables, "by member", "by country",
                         prefixed={"base_": lambda name: (base or scope)[name],
                                   "previous_": lambda name: _year_before(scope[name])})
    return scope


class Measures:
    """Evaluates a Result's lines by place, for all its countries and groups, and keeps the sums over routes."""

    def __init__(self, result: "Result") -> None:
        # A Result keeps this object. Its temporary file must go with its last user, without waiting for the collector.
        self._result: "Result" = weakref.proxy(result)
        codes = result.names.index
        self._places = pd.Index([*codes, *result.groups], name="iso")
        self._members = np.vstack([np.eye(len(codes)), *(codes.isin(group) for group in result.groups.values())])
        self._sums: dict[str, Any] = {"sold_flow": []}
        reference = result.reference()

        def from_base_year(paths: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
            return {name: np.vstack([reference[name].iloc[:1], path]) for name, path in paths.items()}

        gains = {name: result.welfare[name].to_numpy() for name in GAINS if name in result.welfare}
        self._by_member = _member_scope(from_base_year(result.paths) | gains,
                                        _member_scope(from_base_year(reference), None))

    def by_year(self, name: str, years: Sequence[int]) -> pd.DataFrame:
        rows = [year - self._result.first_year + 1 for year in years]
        count = max(rows, default=0) + 1
        prefixed: dict[str, Callable[[str], Any]] = {
            "members_": lambda line: self._added_up(self._by_member[line][:count]),
            "previous_": lambda line: _year_before(scope[line]),
            **{side: partial(self._route_sum, count, side) for side in ("imported_", "exported_", "bought_", "sold_")}}
        scope = Scope({"world_gdp": self._result.world_gdp}, "by place", prefixed=prefixed)
        values = scope[name][rows]
        return pd.DataFrame(np.where(np.isfinite(values), values, np.nan), pd.Index(years, name="year"), self._places)

    def by_sector(self, sectors: Sectors, members: Sequence[str], year: int | None) -> Scope:
        def in_year(paths: Mapping[str, pd.DataFrame] | None, state: pd.DataFrame) -> Scope:
            values = (state if paths is None or year is None
                      else {name: path.loc[max(year, self._result.first_year)] for name, path in paths.items()})
            return Scope({name: values[name].loc[list(members)].to_numpy().reshape(len(members), -1)
                          for name in values}, "by sector")

        without = sectors.no_shock_steady_state
        base = in_year(sectors.no_shock, sectors.initial_steady_state if without is None else without)
        now = base if year == self._result.first_year - 1 else in_year(sectors.paths, sectors.final_steady_state)
        by_member = Scope({}, "by member and sector", prefixed={"now_": now.__getitem__, "base_": base.__getitem__})
        return Scope({}, "by place and sector", prefixed={"members_": lambda line: by_member[line].sum(axis=0)})

    def partners(self, members: Sequence[str], year: int) -> pd.DataFrame:
        codes = self._result.names.index
        inside = codes.isin(members)
        with self._flows() as years:
            batches = next(islice(years, year - self._result.first_year + 1, None))
            flows = between_countries(batches, ("flow", "old_flow")).values()
        now, base = (pd.DataFrame({"exports": flow[:, inside].sum(axis=1), "imports": flow[inside].sum(axis=0)},
                                  codes)[~inside] for flow in flows)
        shares = (100 * base / base.sum()).set_axis(["export_share", "import_share"], axis=1)
        table = shares.join((100 * (now / base.where(base > 0) - 1)).add_suffix("_change"))
        return table.loc[base.sum(axis=1).sort_values(ascending=False).index]

    def _added_up(self, by_country: Any) -> Any:
        countries = by_country.shape[1]
        return np.column_stack([by_country, *(by_country[:, row > 0].sum(axis=1) for row in self._members[countries:])])

    def _route_sum(self, count: int, side: str, line: str) -> Any:
        if len(self._sums["sold_flow"]) < count:
            with self._flows() as years:
                self._sums = route_sums(years, count, self._members)
        return self._sums[side + line][:count]

    @contextmanager
    def _flows(self) -> Iterator[Iterator[Iterator[Scope]]]:
        with hdf5.open_file(self._result.stored_file()) as file:
            yield compared_flows(file, FlowsByYear(file, self._result.parameters, self._result.sectors))
