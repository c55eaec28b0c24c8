"""A Result from the named arrays of one case, as a sweep stores them and as the module dyntrade receives them."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .groups import read_groups
from .neutral import neutral_values
from .result import SOURCES, Result, read_equilibrium
from .sectors import StoredSectors, read_sectors
from .shocks import SIDES, ShockOutline, side_of

# Releases 1.0 and 1.1 stored these choices only by number. Later ones store their names, so this list never grows.
_NUMBERED = {"investment": ("euler", "fixed-share"),
             "closure": ("balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa")}
# What the arrays' names start with, by the group of results.h5 that holds the same.
_PREFIXES = {"paths": "", "initial_steady_state": "initial_", "final_steady_state": "final_",
             "no_shock/paths": "no_shock_", "no_shock/final_steady_state": "no_shock_final_"}
_SOURCES = pd.Index(SOURCES)


def _outlines(arrays: Mapping[str, Any], codes: pd.Index, first_year: int) -> list[ShockOutline]:
    outlines = []
    for row, kind in enumerate(arrays.get("shock_kinds", ())):
        start, end = map(int, arrays["shock_years"][row])
        sides = (side_of(codes, np.flatnonzero(arrays[f"shock_{side}"][row]).tolist()) for side in SIDES)
        outlines.append(ShockOutline(kind, first_year - 1 + start, first_year - 1 + end if end else None, tuple(sides)))
    return outlines


def result_of_arrays(arrays: Mapping[str, Any], source: Path, scenario: str, welfare: pd.DataFrame,
                     warnings: list[str], file: Callable[[], Path] | None = None) -> Result:
    """`scenario` stands in where the arrays lack their own. Those of an earlier release lack much else."""
    has_sectors = "sector_codes" in arrays
    parameters = neutral_values("parameters", has_sectors)
    parameters |= {name.removeprefix("parameter_"): arrays[name][0, 0] for name in arrays
                   if name.startswith("parameter_")}
    named = {name.removeprefix("choice_"): arrays[name][0] for name in arrays if name.startswith("choice_")}
    parameters.update(named or {name: choices[int(parameters[name])] for name, choices in _NUMBERED.items()})
    # A sweep that lacks these two has no calendar years, and was calibrated with the floor on trade costs.
    parameters.setdefault("cost_floor", 1)
    first_year = int(arrays["first_year"][0, 0]) if "first_year" in arrays else 1
    years = pd.RangeIndex(first_year, first_year + len(arrays["gdp"]), name="year")
    announced = arrays["announced"][:, 0] if "announced" in arrays else []
    codes, has_no_shock = welfare.index, "no_shock_gdp" in arrays
    parts = arrays.get("decomposition")
    # Every variable has an array for the initial steady state, and no other array's name starts like those.
    stored = {name.removeprefix("initial_") for name in arrays if name.startswith("initial_")}
    by_sector = {name for name in stored if name.startswith("sector_")}

    def read(part: str, name: str) -> Any:
        return arrays[_PREFIXES[part] + name]

    sectors = None
    if has_sectors:
        names = pd.Series(arrays["sector_names"], index=pd.Index(arrays["sector_codes"], name="sector"), name="name")
        sectors = read_sectors(
            StoredSectors(names, read, lambda part, name: read(part, f"sector_{name}"), stored - by_sector,
                          [name.removeprefix("sector_") for name in by_sector],
                          {**arrays, "theta": arrays["sector_theta"]}), parameters, codes, years, has_no_shock)
    scenario = arrays.get("scenario", [scenario])[0]
    groups = (arrays["group_names"], arrays["group_members"]) if "group_names" in arrays else None
    return Result(
        source, scenario, parameters, welfare["name"], welfare,
        **read_equilibrium(read, stored - by_sector, codes, years, has_no_shock, has_sectors),
        warnings=warnings,
        announced=[first_year - 1 + int(year) for year in announced],
        shocks=arrays.get("shock_sentences", []),
        outlines=_outlines(arrays, codes, first_year),
        decomposition=None if parts is None else pd.DataFrame(parts, codes, _SOURCES[:parts.shape[1]]),
        sectors=sectors,
        file=file,
        groups=read_groups(codes, scenario, groups),
        world_gdp=float(arrays["world_gdp"][0, 0]) if "world_gdp" in arrays else np.nan)
