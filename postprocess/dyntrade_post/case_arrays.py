"""A Result from the named arrays of one case, as a sweep stores them under --store-paths."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .result import Result, read_equilibrium

_SWITCHES = {"investment": ("euler", "fixed-share"),
             "closure": ("balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa")}
# What the arrays' names start with, by the group of results.h5 that holds the same.
_PREFIXES = {"paths": "", "initial_steady_state": "initial_", "final_steady_state": "final_",
             "no_shock/paths": "no_shock_", "no_shock/final_steady_state": "no_shock_final_"}


def result_of_arrays(arrays: Mapping[str, Any], source: Path, scenario: str, welfare: pd.DataFrame,
                     warnings: list[str]) -> Result:
    parameters = {name.removeprefix("parameter_"): arrays[name][0, 0] for name in arrays
                  if name.startswith("parameter_")}
    parameters.update({name: choices[int(parameters[name])] for name, choices in _SWITCHES.items()})
    # A sweep that lacks these two has no calendar years, and was calibrated with the floor on trade costs.
    parameters.setdefault("cost_floor", 1)
    first_year = int(arrays["first_year"][0, 0]) if "first_year" in arrays else 1
    years = pd.RangeIndex(first_year, first_year + len(arrays["gdp"]), name="year")
    announced = arrays["announced"][:, 0] if "announced" in arrays else []
    return Result(source, scenario, parameters, welfare["name"], welfare,
                  **read_equilibrium(lambda part, name: arrays[_PREFIXES[part] + name], welfare.index, years,
                                     "no_shock_gdp" in arrays, False),
                  warnings=warnings, announced=[first_year - 1 + int(year) for year in announced])
