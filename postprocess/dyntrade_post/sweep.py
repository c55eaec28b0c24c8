"""A sweep of any model, as labelled tables."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from . import hdf5
from .case_arrays import result_of_arrays
from .errors import InputError, NotApplicable
from .groups import Groups, groups_of_table, place_named
from .measures import GAINS, MEASURES
from .result import Result
from .sweep_statistics import percentiles, variance_shares

_CASE_COLUMNS = ("status", "residual", "seconds", "reason", "warnings")


@dataclass(frozen=True, repr=False)
class Sweep:
    source: Path
    scenario: str
    keys: list[str]
    # In the whole sweep; those not yet run have no row in `cases`.
    case_count: int
    # By case: the swept keys, status, residual, seconds, reason, warnings and notes.
    cases: pd.DataFrame
    # "welfare", or "statistics" for a business-cycle model.
    kind: str
    # The text columns of `table`. The first names a row's country or statistic.
    labels: list[str]
    # A row for each converged case and country or statistic: case, the swept keys, the labels and the numbers.
    table: pd.DataFrame
    # For each key that is drawn, its distribution, such as "uniform [2, 8]".
    distributions: dict[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Sweep {self.source}: {len(self.cases)} of {self.case_count} cases over {', '.join(self.keys)}>"

    @property
    def welfare(self) -> pd.DataFrame:
        if self.kind != "welfare":
            raise AttributeError(f"a sweep of {self.kind} has no welfare table; use .table")
        return self.table

    @property
    def sample_warning(self) -> str | None:
        """Why the bands cannot be trusted yet, if that is so."""
        if not self.distributions or len(self.cases) == self.case_count:
            return None
        return ("The draws that have run are no fair sample, since a shard may hold only one part of a distribution. "
                "Run the missing cases before you quote a band.")

    def values(self, column: str) -> pd.DataFrame:
        """Cases by countries or statistics, with NaN where a case has no result."""
        wide = self.table.pivot(index="case", columns=self.labels[0], values=column)
        rows = pd.Index(self.table[self.labels[0]].unique(), name=self.labels[0])
        return wide.reindex(index=self.cases.index, columns=rows)

    def bands(self, column: str | None = None) -> pd.DataFrame:
        """Percentiles across the draws, by country or statistic and by the value of each key that is not drawn.

        `column` is the dynamic gain unless given. `above_zero` is the per cent of the draws that are positive.
        """
        return self._across_draws(lambda: self._column(column), lambda _, values: percentiles(values))

    def variance_shares(self, column: str | None = None) -> pd.DataFrame:
        """With the rows of `bands`: the per cent of the variance across the draws that each drawn key explains."""
        return self._across_draws(lambda: self._column(column), variance_shares)

    @property
    def groups(self) -> Groups:
        """Those of the first case that stored any."""
        with hdf5.open_file(self.source) as file:
            for case in self.cases.index:
                if "group_names" in (arrays := file.get(f"paths/{case}", ())):
                    return groups_of_table(self.rows_of(case).index, hdf5.texts(arrays["group_names"]),
                                           arrays["group_members"][()])
        return {}

    def measure(self, name: str, place: str) -> pd.DataFrame:
        """Cases by years, for one of MEASURES. A case stores them for its first 50 years, under --store-paths."""
        if name not in MEASURES:
            raise InputError(f"there is no measure '{name}'; use one of {', '.join(MEASURES)}")
        return self._stored_measure(name, place)

    def measure_bands(self, name: str, place: str) -> pd.DataFrame:
        """As `bands`, with a row for each year."""
        return self._across_draws(lambda: self.measure(name, place), lambda _, values: percentiles(values))

    def gains(self, place: str, column: str = "dynamic_gain") -> pd.Series:
        """By case, a column of Result.gains for a country or a group. It needs --store-paths."""
        if column not in GAINS:
            raise InputError(f"there is no gain '{column}'; use one of {', '.join(GAINS)}")
        return self._stored_measure(column, place).bfill(axis=1).iloc[:, 0].rename(column)

    def _stored_measure(self, name: str, place: str) -> pd.DataFrame:
        paths = {}
        places: dict[str, None] = {}
        with hdf5.open_file(self.source) as file:
            for case in self.cases.index[self.cases["status"] == "converged"]:
                if "measures" not in (arrays := file.get(f"paths/{case}", ())):
                    raise NotApplicable(f"it needs the measures of case {case}; run the sweep into a new folder with "
                                        "--store-paths")
                own = hdf5.texts(arrays["measure_places"])
                places |= dict.fromkeys(own)
                # A sweep may vary the data, so a place need not be in every case.
                if place.upper() in (upper := [one.upper() for one in own]):
                    values = arrays["measures"][upper.index(place.upper())::len(own),
                                                hdf5.texts(arrays["measure_names"]).index(name)]
                    paths[case] = pd.Series(values, int(arrays["first_year"][0, 0]) + np.arange(len(values)))
        if not places:
            raise NotApplicable("no case has converged")
        place_named(place, list(places), self.groups)
        return pd.DataFrame(paths).T.reindex(self.cases.index).rename_axis(columns="year")

    def _column(self, column: str | None) -> pd.DataFrame:
        return self.values(column or ("dynamic_gain" if self.kind == "welfare" else "value"))

    def _across_draws(self, read: Callable[[], pd.DataFrame],
                      summarise: Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]) -> pd.DataFrame:
        if not self.distributions:
            raise NotApplicable("this needs a sweep that draws some key from a distribution")
        if self.sample_warning:
            warnings.warn(self.sample_warning, stacklevel=3)
        values = read()
        drawn = list(self.distributions)
        listed = [key for key in self.keys if key not in drawn]
        if not listed:
            return summarise(self.cases[drawn], values)
        groups = self.cases.groupby(listed if len(listed) > 1 else listed[0], sort=False)
        return pd.concat({value: summarise(cases[drawn], values.loc[cases.index]) for value, cases in groups},
                         names=[*listed, values.columns.name])

    def rows_of(self, case: int) -> pd.DataFrame:
        """One case's part of `table`, by country or statistic."""
        if case not in self.cases.index:
            raise InputError(f"{self.source} holds no case {case}; cases.csv lists those that have run")
        status, reason = self.cases.loc[case, ["status", "reason"]]
        if status != "converged":
            raise InputError(f"case {case} is {status} ({reason}); choose one that converged")
        return self.table[self.table["case"] == case].drop(columns=["case", *self.keys]).set_index(self.labels[0])

    def result(self, case: int) -> Result:
        """One case with its paths, which the sweep keeps only under --store-paths."""
        welfare = self.rows_of(case)
        with hdf5.open_file(self.source) as file:
            if f"paths/{case}/parameter_theta" not in file:
                raise NotApplicable("it needs the case's paths; run the sweep with --store-paths")
            arrays = {name: hdf5.column(dataset) for name, dataset in file[f"paths/{case}"].items()}
            return result_of_arrays(arrays, self.source, self.scenario, welfare, self.warnings_of(case))

    def warnings_of(self, case: int) -> list[str]:
        return _remarks(self.cases.loc[case, "warnings"])

    def notes_of(self, case: int) -> list[str]:
        return _remarks(self.cases.loc[case, "notes"])


def _remarks(line: str) -> list[str]:
    return line.split(" | ") if line else []


def load_sweep(path: Path) -> Sweep:
    with hdf5.open_file(path, "dyntrade sweep") as file:
        about = hdf5.attributes(file)
        keys, labels, columns = (hdf5.texts(file["plan"][name]) for name in ("keys", "labels", "columns"))
        cases = pd.DataFrame({**{key: hdf5.column(file["keys"][key]) for key in keys},
                              **{name: hdf5.column(file["cases"][name]) for name in _CASE_COLUMNS}},
                             index=pd.Index(file["cases/case"][()], name="case"))
        cases["notes"] = hdf5.texts(file["cases/notes"]) if "cases/notes" in file else ""
        rows = file[about["table"]]
        table = cases.loc[rows["case"][()], keys].reset_index()
        for name in labels:
            table[name] = np.array(hdf5.texts(file["labels"][name]), dtype=object)[rows["label"][()]]
        for name in columns:
            table[name] = rows[name][()]
        lines = dict(zip(hdf5.texts(file["identity/names"]), hdf5.texts(file["identity/values"])))
        drawn = {key: re.match(r"draws from (\w+ \[.*\])", lines.get(f"sweep.{key}", "")) for key in keys}
        return Sweep(path, hdf5.text(file["plan/scenario"]), keys, about["case_count"], cases,
                     about["table"], labels, table, {key: found[1] for key, found in drawn.items() if found})
