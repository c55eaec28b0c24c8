"""From the arguments of a call to the library's settings."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from dyntrade_post import InputError

from . import _native
from ._host import join_launcher_if_needed
from ._tables import TableFolder, folder_of, temporary_prefix

FilePath: TypeAlias = str | os.PathLike[str]
Keys: TypeAlias = Mapping[str, Any]
Scenario: TypeAlias = FilePath | Keys | None
Data: TypeAlias = FilePath | Mapping[str, pd.DataFrame] | pd.DataFrame | None


class Communicator(Protocol):
    """What the module uses of a communicator of mpi4py."""

    def py2f(self) -> int: ...
    def Get_rank(self) -> int: ...
    def bcast(self, obj: Any, root: int = 0) -> Any: ...
    def allgather(self, sendobj: Any) -> list[Any]: ...


class Request:
    """It keeps the files of its DataFrames for as long as it lives."""

    def __init__(self, scenario: Scenario, data: Data, overrides: Keys | None, comm: Communicator | None) -> None:
        join_launcher_if_needed()
        self.folders: list[TableFolder] = []
        file = Path(scenario) if isinstance(scenario, (str, os.PathLike)) else None
        # What a report calls the scenario.
        self.name = file.stem if file else "scenario"
        settings = self._settings("scenario", None if file else scenario) + self._settings("set", overrides)
        tables = []
        if isinstance(data, Mapping):
            data = self._folder(data)
            tables = [os.fsencode(table) for table in self.folders[-1].files]
        elif isinstance(data, pd.DataFrame):
            data = self._folder({"trade": data}) / "trade.csv"
        if data is not None:
            settings += self._settings("data", {"economy.data": data})
        self.native = _native.Request(None if file is None else os.fsencode(file), scenario is None, settings,
                                      None if comm is None else comm.py2f(), tables, os.fsencode(temporary_prefix()))

    def _folder(self, tables: Mapping[str, pd.DataFrame]) -> Path:
        self.folders.append(folder_of(tables))
        return self.folders[-1].path

    def _settings(self, place: str, keys: object) -> list[tuple[str, str, Any]]:
        if keys is None:
            return []
        if not isinstance(keys, Mapping):
            raise InputError(f"{place} is of the type {type(keys).__name__}; give a dict, as in {{'model.theta': 5}}")
        return [(place, str(key), self._plain(value, place, str(key), 0)) for key, value in keys.items()]

    def _plain(self, value: object, place: str, key: str, depth: int) -> Any:
        """As a bool, an int, a float, a text, a list or a dict."""
        if depth > _native.deepest_nesting:
            raise InputError(f"{place}: {key} is nested more than {_native.deepest_nesting} deep; flatten it")
        if isinstance(value, pd.DataFrame):
            name = re.sub(r"\W", "_", key)
            value = self._folder({name: value}) / f"{name}.csv"
        elif isinstance(value, (np.generic, np.ndarray, pd.Series, pd.Index)):
            value = value.tolist()
        if isinstance(value, (bool, float)):
            return value
        if isinstance(value, int):
            return value if abs(value) < 2 ** 63 else float(value)
        if isinstance(value, (str, os.PathLike)):
            return os.fsencode(value)
        if isinstance(value, Mapping):
            return {str(name): self._plain(item, place, f"{key}.{name}", depth + 1) for name, item in value.items()}
        if isinstance(value, (list, tuple, range, set, frozenset)):
            items = sorted(value, key=str) if isinstance(value, (set, frozenset)) else value
            return [self._plain(item, place, key, depth + 1) for item in items]
        found = "None" if value is None else f"of the type {type(value).__name__}"
        raise InputError(f"{place}: {key} is {found}; give a number, a text, a list, a dict or a DataFrame")
