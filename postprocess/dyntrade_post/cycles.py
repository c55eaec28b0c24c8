"""One run of a business-cycle model, as labelled tables."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from . import hdf5


@dataclass(frozen=True, repr=False)
class Cycles:
    source: Path
    model: str
    title: str
    scenario: str
    # By name: value and meaning.
    statistics: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    # By table, what it shows and in what units.
    descriptions: dict[str, str]
    # What was assumed, fitted or left unverified.
    notes: list[str]
    warnings: list[str]
    # Why the model has no solution; empty if it has one.
    error: str

    def __repr__(self) -> str:
        return f"<Cycles {self.source}: {self.model}, with the tables {', '.join(self.tables)}>"


def load_cycles(path: Path) -> Cycles:
    with hdf5.open_file(path, "dyntrade cycles") as file:
        about = hdf5.attributes(file)
        groups = {name: file["tables"][name] for name in hdf5.texts(file["table_names"])}
        statistics = pd.DataFrame({key: hdf5.column(file["statistics"][key]) for key in ("name", "value", "meaning")})
        return Cycles(
            path, about["model"], about["title"], hdf5.text(file["scenario"]), statistics.set_index("name"),
            {name: pd.DataFrame({key: hdf5.column(group[key]) for key in hdf5.texts(group["_columns"])})
             for name, group in groups.items()},
            {name: hdf5.attributes(group)["description"] for name, group in groups.items()},
            hdf5.texts(file["notes"]), hdf5.texts(file["warnings"]), "" if about["converged"] else about["error"])
