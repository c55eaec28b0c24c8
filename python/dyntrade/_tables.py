"""Hands DataFrames to the library as CSV files, so that they get the same reading and checks as a user's files."""

import hashlib
import os
import pickle
import re
import shutil
import tempfile
import weakref
from collections import OrderedDict
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from dyntrade_post import InputError

_PREFIX = "dyntrade-tables-"
_MOST_KEPT = 8


def _remove(path: Path, owner: int) -> None:
    # A forked child must leave its parent's folder alone.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self, prefix: str = "dyntrade-") -> None:
        self.path = Path(tempfile.mkdtemp(prefix=prefix)).resolve()
        weakref.finalize(self, _remove, self.path, os.getpid())

    def keep_for(self, user: object) -> None:
        """Lets the folder last at least as long as `user`."""
        weakref.finalize(user, lambda: self)


def temporary_prefix() -> str:
    """How the path of every table's file starts. The library leaves that folder out of whatever it stores."""
    return os.path.join(os.path.realpath(tempfile.gettempdir()), _PREFIX)


class TableFolder:
    """A folder with <name>.csv for each table. Its name comes from their contents, and so is the same in every run."""

    def __init__(self, tables: Mapping[str, pd.DataFrame]) -> None:
        self._scratch = Scratch(_PREFIX)
        folder = self._scratch.path / "tables"
        folder.mkdir()
        contents = hashlib.sha256()
        for name in sorted(tables):
            _write(tables[name], folder / f"{name}.csv")
            contents.update(name.encode() + hashlib.sha256((folder / f"{name}.csv").read_bytes()).digest())
        self.path = folder.rename(folder.with_name(f"<DataFrames {contents.hexdigest()[:16]}>"))
        self.files = [self.path / f"{name}.csv" for name in tables]


# The latest sets of tables, by their contents. Writing a table can take as long as a solve. Each step on it is atomic,
# so it has no lock, which a signal handler or a forked process could find taken.
_written: OrderedDict[bytes, TableFolder] = OrderedDict()


def _digest(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """Equal tables may pickle differently, which costs only time. Different ones never pickle alike."""
    return hashlib.sha256(pickle.dumps(dict(tables), protocol=5)).digest()


def _write(table: pd.DataFrame, file: Path) -> None:
    """An index is written if it has a name, or holds labels as a matrix's does. Row numbers are left out."""
    labelled = any(name is not None and name not in table.columns for name in table.index.names)
    is_matrix = table.index.nlevels == 1 and set(table.index) == set(table.columns)
    table.to_csv(file, index=labelled or is_matrix or (table.index.names == [None] and table.index.dtype == object))


def folder_of(tables: Mapping[str, pd.DataFrame]) -> TableFolder:
    for name, table in tables.items():
        if not isinstance(name, str) or not re.fullmatch(r"\w+", name):
            raise InputError(f"data: {name!r} is no name of a table; use a file's name without its suffix, as 'trade'")
        if not isinstance(table, pd.DataFrame):
            raise InputError(f"data: '{name}' is of the type {type(table).__name__}; give a pandas DataFrame")
    digest = _digest(tables)
    folder = _written.pop(digest, None)
    if folder is None or not all(file.exists() and str(file).startswith(temporary_prefix()) for file in folder.files):
        folder = TableFolder(tables)
    _written[digest] = folder
    if len(_written) > _MOST_KEPT:
        _written.popitem(last=False)
    return folder


def name_tables(message: str) -> str:
    """Puts the DataFrame and its row, counted from 0 as iloc does, in place of the temporary file and its line."""
    def place(found: re.Match[str]) -> str:
        if not found["name"]:
            return "the DataFrames"
        row = int(found["line"] or 0) - 2
        return f"the DataFrame '{found['name']}'" + (f", row {row}" if row >= 0 else "")

    folder = rf"({re.escape(temporary_prefix())}\w+/)?<DataFrames \w+>"
    return re.sub(folder + r"(/(?P<name>\w+)\.csv(:(?P<line>\d+))?)?", place, message)
