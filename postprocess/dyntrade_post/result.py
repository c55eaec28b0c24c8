"""One solved scenario, as labelled tables."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import hdf5
from .errors import InputError, NotApplicable
from .flows import read_flows
from .groups import Groups, place_named, read_groups
from .indicators import INDICATORS
from .measures import GAINS, MEASURES, SECTOR_MEASURES, Measures
from .neutral import neutral_values
from .sectors import Sectors, StoredSectors, read_sectors
from .shocks import ShockOutline, read_outline

WELFARE_COLUMNS = ("dynamic_gain", "steady_state_gain", "static_gain", "half_life")
VARIABLES = (
    "gdp", "consumption", "investment", "capital", "assets", "price_consumption", "price_investment",
    "price_intermediates", "price_capital", "wage", "rental_rate", "net_exports", "current_account", "home_share",
    "interest_rate", "tariff_revenue", "intermediates_produced", "intermediates_used", "population",
)
# Only results with an export tax have the last.
SOURCES = ("factor_income", "tariff_revenue", "transfers", "borrowing", "investment", "export_tax_revenue")

# The paper's models 1 to 5, by their switches: investment rule, closure, adjustment cost, one final price.
_PRESETS = {
    ("fixed-share", "balanced", False, True): "fixed-price",
    ("fixed-share", "balanced", False, False): "fixed-rate",
    ("euler", "balanced", False, False): "baseline",
    ("euler", "balanced", True, False): "adjustment",
    ("euler", "bond", True, False): "imbalances",
}
PRESETS = tuple(_PRESETS.values())

# Countries or groups, and years. None means every country, and every year of the horizon.
Places = str | Iterable[str] | None
Years = int | Iterable[int] | None


@dataclass(frozen=True, repr=False)
class Result:
    """Paths are years (from `first_year`) by country codes; steady states are country codes by variables."""

    source: Path
    scenario: str
    parameters: dict[str, Any]
    names: pd.Series
    welfare: pd.DataFrame
    paths: dict[str, pd.DataFrame]
    initial_steady_state: pd.DataFrame
    final_steady_state: pd.DataFrame
    # The paths without the shock, where year 1 is no steady state; gains are then measured against them.
    no_shock: dict[str, pd.DataFrame] | None = None
    warnings: list[str] = field(default_factory=list)
    # By shock, the year in which it becomes known.
    announced: list[int] = field(default_factory=list)
    # The shocks in words. A file of format 1 has none.
    shocks: list[str] = field(default_factory=list)
    outlines: list[ShockOutline] = field(default_factory=list)
    # Countries by the sources of the dynamic gain, in points that add up to it. A file of format 1 has none.
    decomposition: pd.DataFrame | None = None
    # None in the one-sector model.
    sectors: Sectors | None = None
    # Gives the path of the results.h5, for what is read only on request. A sweep's case has no such file.
    file: Callable[[], Path] | None = None
    # The members of each group of countries: the scenario's, EU and WORLD.
    groups: Groups = field(default_factory=dict)
    # World GDP at the start, in the data's money. NaN where the results do not have it.
    world_gdp: float = math.nan

    def __repr__(self) -> str:
        sectors = f"{len(self.sectors.names)} sectors, " if self.sectors else ""
        return f"<Result {self.source}: {self.model}, {len(self.names)} countries, {sectors}{self.horizon} years>"

    def __getstate__(self) -> dict[str, Any]:
        """A copy works out its measures anew."""
        return {name: value for name, value in vars(self).items() if name != "_measures"}

    @property
    def horizon(self) -> int:
        return len(self.paths["gdp"])

    @property
    def first_year(self) -> int:
        """The scenario's economy.first_year, which is 1 unless it uses calendar years."""
        return int(self.paths["gdp"].index[0])

    def year_name(self, number: int) -> str:
        """How a sentence names the path's year of that number: "year 2", or "2026" with calendar years."""
        return f"year {number}" if self.first_year == 1 else str(self.first_year + number - 1)

    @property
    def data(self) -> str:
        """The built-in name or the folder of the data."""
        found = re.search(r'^data = "(.*)"$', self.scenario, re.MULTILINE)
        return found[1] if found else ""

    @property
    def holds_bonds(self) -> bool:
        return bool(self.parameters["closure"] != "balanced")

    @property
    def model(self) -> str:
        """The preset that has these switches, or else the switches."""
        p = self.parameters
        switches = (p["investment"], p["closure"], p["mu"] < 1, bool(p["one_final_price"]))
        return _PRESETS.get(switches, f"{p['investment']}, {p['closure']}, μ = {p['mu']:g}")

    @property
    def last_year_of_shocks(self) -> int | None:
        """None unless every shock ends within the horizon."""
        last = max((math.inf if shock.end is None else shock.end for shock in self.outlines), default=math.inf)
        return int(last) if last < self.first_year + self.horizon else None

    def reference(self) -> dict[str, pd.DataFrame]:
        """The paths that gains are measured against."""
        if self.no_shock is not None:
            return self.no_shock
        years = self.paths["gdp"].index
        return {name: pd.DataFrame(np.tile(values, (len(years), 1)), index=years, columns=values.index)
                for name, values in self.initial_steady_state.items()}

    def relative_per_head(self, variable: str) -> pd.DataFrame:
        """A path per head, over its value without the shock."""
        reference = self.reference()
        return self.paths[variable] / self.paths["population"] / (reference[variable] / reference["population"])

    def change(self, indicator: str, places: Places = None) -> pd.DataFrame:
        """Years by countries, or by `places`: the change from the path without the shock, in per cent.

        The indicators are consumption, real_gdp (real income), capital and investment, all per head; real_wage, exports
        and imports; and trade_balance, whose change is in points of GDP.
        """
        if indicator not in INDICATORS:
            raise InputError(f"there is no indicator '{indicator}'; use one of {', '.join(INDICATORS)}")
        change, chosen = INDICATORS[indicator].change(self.paths, self.reference()), self._places(places)
        if groups := [place for place in chosen if place in self.groups]:
            change = change.join(self._measures.by_year(INDICATORS[indicator].of_group, self._years(None))[groups])
        return change[chosen].rename_axis(columns="iso")

    def place(self, name: str) -> str:
        """The code of a country or the name of a group, as these results spell it."""
        return place_named(name, self.names.index, self.groups)

    def members(self, place: str) -> tuple[str, ...]:
        return self.groups.get(self.place(place), (self.place(place),))

    def name_of(self, place: str) -> str:
        return str(self.names.get(self.place(place), self.place(place)))

    def measure(self, name: str, places: Places = None, years: Years = None) -> pd.DataFrame:
        """Years by places, for one of MEASURES. The default is every country in every year of the horizon.

        The measures of trade and of GDP volume read the flows of every year up to the last one asked for.
        """
        if name not in MEASURES:
            raise InputError(f"there is no measure '{name}'; use one of {', '.join(MEASURES)}")
        return self._measures.by_year(name, self._years(years))[self._places(places)]

    def measures(self, places: Places = None, years: Years = None) -> pd.DataFrame:
        """All of MEASURES, with a row for each place and year."""
        chosen, when = self._places(places), self._years(years)
        return pd.DataFrame({name: self.measure(name, chosen, when).to_numpy().T.ravel() for name in MEASURES},
                            index=pd.MultiIndex.from_product([chosen, when], names=["iso", "year"]))

    def gains(self, places: Places = None) -> pd.DataFrame:
        """By place: the three gains in per cent, and the dynamic one in money a year. Members count by spending."""
        chosen, base_year = self._places(places), self.first_year - 1
        gains = pd.DataFrame({name: self._measures.by_year(name, [base_year]).loc[base_year, chosen] for name in GAINS})
        gains.insert(0, "name", [self.name_of(place) for place in chosen])
        return gains

    def sector_measures(self, place: str, year: int | None = None) -> pd.DataFrame:
        """By sector, the changes in per cent in one year or in the long run. jobs_change is in per cent of all jobs."""
        if self.sectors is None:
            raise NotApplicable("it needs the model with sectors")
        when = None if year is None else self._years(year)[0]
        scope = self._measures.by_sector(self.sectors, self.members(place), when)
        return self.sectors.names.to_frame().assign(**{name: scope[name] for name in SECTOR_MEASURES})

    def partners(self, place: str, year: int) -> pd.DataFrame:
        """By partner, the largest first: its share of the place's trade without the shock, and the change in value."""
        return self._measures.partners(self.members(place), self._years(year)[0])

    @cached_property
    def _measures(self) -> Measures:
        return Measures(self)

    def _places(self, places: Places) -> list[str]:
        if places is None:
            return list(self.names.index)
        return list(dict.fromkeys(map(self.place, [places] if isinstance(places, str) else places)))

    def _years(self, years: Years) -> list[int]:
        path = self.paths["gdp"].index
        chosen = list(path if years is None else years if isinstance(years, Iterable) else [years])
        for year in chosen:
            if year not in path and year != path[0] - 1:
                raise InputError(f"there is no year {year}; choose one from {path[0]} to {path[-1]}, "
                                 f"or the base year {path[0] - 1}")
        return [int(year) for year in chosen]

    def percent_of_gdp(self, variable: str) -> pd.DataFrame:
        return 100 * self.paths[variable] / self.paths["gdp"]

    def real_return(self) -> pd.DataFrame:
        """In per cent and in units of world GDP: the return to the next year in households' Euler equation.

        A plain world bond makes it the same everywhere. NaN where investment is a fixed share, under Uzawa, and in
        the year before a surprise, whose Euler equation held for a future that never came.
        """
        per_head = self.paths["consumption"] / self.paths["population"]
        marginal_utility = per_head ** (-1 / self.parameters["sigma"]) / self.paths["price_consumption"]
        gross = marginal_utility / marginal_utility.shift(-1) / self.parameters["beta"]
        gross.loc[gross.index.isin([year - 1 for year in self.announced])] = np.nan
        optimising = self.parameters["investment"] == "euler" and self.parameters["closure"] != "uzawa"
        return 100 * (gross - 1) * (1 if optimising else np.nan)

    def income_elasticity(self) -> float:
        """−d ln y / d ln π_ii across balanced steady states, through productivity and capital together."""
        if self.sectors:
            raise NotApplicable("it rests on a formula of the one-sector model")
        p = self.parameters
        return float(((1 - p["nu_c"]) + p["alpha"] * (1 - p["nu_x"]) / (1 - p["alpha"])) / (p["theta"] * p["nu_m"]))

    def augmented_acr(self) -> pd.DataFrame:
        """In per cent: the steady-state gain that each year's home share would imply."""
        return 100 * ((self.paths["home_share"] / self.reference()["home_share"]) ** -self.income_elasticity() - 1)

    def country(self, iso: str) -> pd.DataFrame:
        """One country's paths, as years by variables."""
        return pd.DataFrame({name: path[iso] for name, path in self.paths.items()})

    def flows(self, year: int | None = None) -> pd.DataFrame:
        """A row for each importer, exporter and sector, as in flows.csv: in one year, or before the shock."""
        years = self.paths["gdp"].index
        if year is not None and year not in years:
            raise InputError(f"there are no flows for the year {year}; choose one from {years[0]} to {years[-1]}")
        with hdf5.open_file(self.stored_file()) as file:
            return read_flows(file, None if year is None else years.get_loc(year), self.parameters, self.sectors)

    def stored_file(self) -> Path:
        """The results.h5 that holds these very results."""
        if self.file is None:
            raise NotApplicable("this needs a results.h5, which a sweep's case and a copy of results in memory lack; "
                                "solve the scenario on its own, into a folder")
        with hdf5.open_file(self.file(), "dyntrade results") as file:
            if not all(np.array_equal(file["paths"][name], self.paths[name]) for name in ("gdp", "consumption")):
                raise InputError(f"{self.file()} has changed since these results were read; load it again")
        return self.file()


@cache
def _variables(stored: frozenset[str]) -> pd.Index:
    """Cached, because building an index of texts takes longer than building a table around it."""
    return pd.Index([*VARIABLES, *sorted(stored.difference(VARIABLES))])


def read_equilibrium(read: Callable[[str, str], Any], stored: Collection[str], codes: pd.Index, years: pd.Index,
                     has_no_shock: bool, has_sectors: bool) -> dict[str, Any]:
    """A Result's paths and steady states, for every variable by country that is `stored` or has a neutral value.

    `read(part, variable)` gives the array that results.h5 has there.
    """
    lacking = {name: value for name, value in neutral_values("by country", has_sectors).items() if name not in stored}
    variables = _variables(frozenset([*stored, *lacking]))

    def values(part: str, name: str) -> Any:
        return np.full_like(read(part, "gdp"), lacking[name]) if name in lacking else read(part, name)

    def paths(part: str) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(values(part, name), index=years, columns=codes) for name in variables}

    def state(part: str) -> pd.DataFrame:
        table = np.column_stack([values(part, name).ravel() for name in variables])
        return pd.DataFrame(table, codes, variables.view())

    return {"paths": paths("paths"), "initial_steady_state": state("initial_steady_state"),
            "final_steady_state": state("final_steady_state"),
            "no_shock": paths("no_shock/paths") if has_no_shock else None}


def _read_names(group: h5py.Group, code: str, index_name: str) -> pd.Series:
    return pd.Series(hdf5.texts(group["name"]), index=pd.Index(hdf5.texts(group[code]), name=index_name), name="name")


def _stored_sectors(file: h5py.File, by_country: Collection[str]) -> StoredSectors:
    tables = ("sectors/theta", "parameters/sector_switching", "parameters/resource_share", "worker_gains")
    return StoredSectors(_read_names(file["sectors"], "code", "sector"), lambda part, name: file[part][name][()],
                         lambda part, name: file[part]["sectors"][name][()], by_country, file["paths/sectors"],
                         {path.rpartition("/")[2]: file[path][()] for path in tables if path in file})


def load_result(path: Path) -> Result:
    with hdf5.open_file(path, "dyntrade results") as file:
        names = _read_names(file["countries"], "iso", "iso")
        codes = names.index
        # Format 1 has no calendar years, and was always calibrated with the floor on trade costs.
        first_year = hdf5.attributes(file).get("first_year", 1)
        years = pd.RangeIndex(first_year, first_year + len(file["paths/gdp"]), name="year")
        shocks = [file["shocks"][number] for number in sorted(file["shocks"], key=int)]
        has_sectors, has_no_shock, by_country = "sectors" in file, "no_shock" in file, set(file["paths"]) - {"sectors"}
        parameters = {"cost_floor": 1, **neutral_values("parameters", has_sectors),
                      **hdf5.attributes(file["parameters"])}
        sectors = None
        if has_sectors:
            sectors = read_sectors(_stored_sectors(file, by_country), parameters, codes, years, has_no_shock)
        parts = file.get("decomposition")
        return Result(
            source=path,
            scenario=hdf5.text(file["scenario"]),
            parameters=parameters,
            names=names,
            welfare=names.to_frame().assign(**{name: file["welfare"][name][()] for name in WELFARE_COLUMNS}),
            **read_equilibrium(lambda part, name: file[part][name][()], by_country, codes, years, has_no_shock,
                               has_sectors),
            warnings=hdf5.texts(file["warnings"]),
            announced=[first_year - 1 + int(shock.attrs["announced"]) for shock in shocks],
            shocks=hdf5.texts(file["shock_sentences"]) if "shock_sentences" in file else [],
            outlines=[read_outline(shock, codes, first_year) for shock in shocks],
            decomposition=(None if parts is None else
                           pd.DataFrame({name: parts[name][()] for name in SOURCES if name in parts}, index=codes)),
            sectors=sectors,
            file=path.absolute().resolve,
            groups=read_groups(codes, hdf5.text(file["scenario"]),
                               (hdf5.texts(file["groups/name"]), file["groups/members"][()]) if "groups" in file
                               else None),
            world_gdp=hdf5.attributes(file["economy"]).get("world_gdp", math.nan),
        )
