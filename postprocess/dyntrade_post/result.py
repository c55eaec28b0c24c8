"""One solved scenario, as labelled tables."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import hdf5

WELFARE_COLUMNS = ("dynamic_gain", "steady_state_gain", "static_gain", "half_life")
VARIABLES = (
    "gdp", "consumption", "investment", "capital", "assets", "price_consumption", "price_investment",
    "price_intermediates", "price_capital", "wage", "rental_rate", "net_exports", "current_account", "home_share",
    "interest_rate", "tariff_revenue", "intermediates_produced", "intermediates_used", "population",
)

# The paper's models 1 to 5, by their switches: investment rule, closure, adjustment cost, one final price.
_PRESETS = {
    ("fixed-share", "balanced", False, True): "fixed-price",
    ("fixed-share", "balanced", False, False): "fixed-rate",
    ("euler", "balanced", False, False): "baseline",
    ("euler", "balanced", True, False): "adjustment",
    ("euler", "bond", True, False): "imbalances",
}
PRESETS = tuple(_PRESETS.values())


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
    # The shocks in words. A sweep's case and a file of format 1 have none.
    shocks: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Result {self.source}: {self.model}, {len(self.names)} countries, {self.horizon} years>"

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
        p = self.parameters
        return float(((1 - p["nu_c"]) + p["alpha"] * (1 - p["nu_x"]) / (1 - p["alpha"])) / (p["theta"] * p["nu_m"]))

    def augmented_acr(self) -> pd.DataFrame:
        """In per cent: the steady-state gain that each year's home share would imply."""
        return 100 * ((self.paths["home_share"] / self.reference()["home_share"]) ** -self.income_elasticity() - 1)

    def country(self, iso: str) -> pd.DataFrame:
        """One country's paths, as years by variables."""
        return pd.DataFrame({name: path[iso] for name, path in self.paths.items()})


def _read_names(file: h5py.Group) -> pd.Series:
    codes = pd.Index(hdf5.texts(file["countries/iso"]), name="iso")
    return pd.Series(hdf5.texts(file["countries/name"]), index=codes, name="name")


def read_paths(group: h5py.Group, codes: pd.Index, prefix: str = "", first_year: int = 1) -> dict[str, pd.DataFrame]:
    years = pd.RangeIndex(first_year, first_year + len(group[prefix + "gdp"]), name="year")
    return {name: pd.DataFrame(group[prefix + name][()], index=years, columns=codes) for name in VARIABLES}


def read_state(group: h5py.Group, codes: pd.Index, prefix: str = "") -> pd.DataFrame:
    return pd.DataFrame({name: group[prefix + name][()].ravel() for name in VARIABLES}, index=codes)


def load_result(path: Path) -> Result:
    with hdf5.open_file(path, "dyntrade results") as file:
        names = _read_names(file)
        codes = names.index
        # Format 1 has no calendar years, and was always calibrated with the floor on trade costs.
        first_year = hdf5.attributes(file).get("first_year", 1)
        return Result(
            source=path,
            scenario=hdf5.text(file["scenario"]),
            parameters={"cost_floor": 1, **hdf5.attributes(file["parameters"])},
            names=names,
            welfare=names.to_frame().assign(**{name: file["welfare"][name][()] for name in WELFARE_COLUMNS}),
            paths=read_paths(file["paths"], codes, first_year=first_year),
            initial_steady_state=read_state(file["initial_steady_state"], codes),
            final_steady_state=read_state(file["final_steady_state"], codes),
            no_shock=read_paths(file["no_shock/paths"], codes, first_year=first_year) if "no_shock" in file else None,
            warnings=hdf5.texts(file["warnings"]),
            announced=[first_year - 1 + int(shock.attrs["announced"]) for shock in file["shocks"].values()],
            shocks=hdf5.texts(file["shock_sentences"]) if "shock_sentences" in file else [],
        )
