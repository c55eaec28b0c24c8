"""A sweep of any model, as labelled tables."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from . import hdf5
from .errors import InputError, NotApplicable
from .result import Result, read_paths, read_state

_CASE_COLUMNS = ("status", "residual", "seconds", "reason", "warnings")
_SWITCHES = {"investment": ("euler", "fixed-share"),
             "closure": ("balanced", "bond", "portfolio-cost", "debt-elastic", "uzawa")}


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

    def __repr__(self) -> str:
        return f"<Sweep {self.source}: {len(self.cases)} of {self.case_count} cases over {', '.join(self.keys)}>"

    @property
    def welfare(self) -> pd.DataFrame:
        if self.kind != "welfare":
            raise AttributeError(f"a sweep of {self.kind} has no welfare table; use .table")
        return self.table

    def values(self, column: str) -> pd.DataFrame:
        """Cases by countries or statistics, with NaN where a case has no result."""
        wide = self.table.pivot(index="case", columns=self.labels[0], values=column)
        return wide.reindex(index=self.cases.index, columns=self.table[self.labels[0]].unique())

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
            group, codes = file[f"paths/{case}"], welfare.index
            parameters = {name.removeprefix("parameter_"): group[name][0, 0] for name in group
                          if name.startswith("parameter_")}
            parameters.update({name: choices[int(parameters[name])] for name, choices in _SWITCHES.items()})
            # A sweep that lacks these two has no calendar years, and was calibrated with the floor on trade costs.
            parameters.setdefault("cost_floor", 1)
            first_year = int(group["first_year"][0, 0]) if "first_year" in group else 1
            announced = group["announced"][:, 0] if "announced" in group else []
            return Result(self.source, self.scenario, parameters, welfare["name"], welfare,
                          read_paths(group, codes, first_year=first_year),
                          read_state(group, codes, "initial_"), read_state(group, codes, "final_"),
                          read_paths(group, codes, "no_shock_", first_year) if "no_shock_gdp" in group else None,
                          self.warnings_of(case), [first_year - 1 + int(year) for year in announced])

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
        return Sweep(path, hdf5.text(file["plan/scenario"]), keys, about["case_count"], cases,
                     about["table"], labels, table)
