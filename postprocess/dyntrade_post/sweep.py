"""A sweep of any model, as labelled tables."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from . import hdf5
from .case_arrays import result_of_arrays
from .errors import InputError, NotApplicable
from .result import Result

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
        return Sweep(path, hdf5.text(file["plan/scenario"]), keys, about["case_count"], cases,
                     about["table"], labels, table)
