"""The module's functions. Each does what the program's command of that name does, within this process."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from dyntrade_post import Cycles, InputError, Result, Sweep
from dyntrade_post.case_arrays import result_of_arrays
from dyntrade_post.cycles import load_cycles
from dyntrade_post.result import WELFARE_COLUMNS
from dyntrade_post.sweep import load_sweep

from . import _native
from ._errors import NoSolution, library_errors, warn_of
from ._request import Communicator, Data, FilePath, Keys, Request, Scenario
from ._tables import Scratch, name_tables

_GAINS = pd.Index(WELFARE_COLUMNS)
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Checked:
    """What `check` has to say of a valid scenario."""

    # Such as "world2011: 93 countries, 8556 routes, 2115 zero flows".
    data: str
    shocks: list[str]
    remarks: list[str]
    warnings: list[str]
    # As TOML, with every default unless it is a sweep.
    scenario: str


class _TemporaryFile:
    """Gives the path of a results.h5 that is written when it is first wanted, and lasts as long as this object."""

    def __init__(self, write: Callable[[bytes], None]) -> None:
        self._write = write
        self._folder: Scratch | None = None

    def __call__(self) -> Path:
        if self._folder is None:
            folder = Scratch()
            with library_errors():
                self._write(os.fsencode(folder.path))
            self._folder = folder
        return self._folder.path / "results.h5"

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy in another process cannot reach the solution in this one."""
        return type(None), ()


def _on_root(comm: Communicator | None, work: Callable[[], _Answer]) -> _Answer:
    """Runs `work` on rank 0. Every rank gets what it returns, or raises what it raised."""
    if comm is None:
        with library_errors():
            return work()
    outcome: Any = None
    if comm.Get_rank() == 0:
        try:
            outcome = _on_root(None, work)
        except BaseException as fault:
            outcome = fault
    copy = comm.bcast(outcome)
    outcome = outcome if comm.Get_rank() == 0 else copy
    if isinstance(outcome, BaseException):
        raise outcome
    answer: _Answer = outcome
    return answer


def _on_each(comm: Communicator | None, work: Callable[[], _Answer]) -> _Answer:
    """Runs `work` on every rank. If it fails on one, all raise, so that none goes on to wait for that one."""
    if comm is None:
        with library_errors():
            return work()
    try:
        answer = _on_each(None, work)
    except BaseException as fault:
        # Not every exception can be sent.
        known = isinstance(fault, (InputError, NoSolution, OSError, MemoryError, KeyboardInterrupt))
        comm.allgather(fault if known else RuntimeError(f"rank {comm.Get_rank()} failed: {fault!r}"))
        raise
    for other in comm.allgather(None):
        if other is not None:
            raise other
    return answer


def _run(command: str, request: Request, out: FilePath | None,
         comm: Communicator | None) -> tuple[dict[str, Any], Callable[[], Path]]:
    """Returns the library's answer and what gives the path of its results.h5, both of which count on rank 0."""
    if out is not None:
        _on_root(comm, partial(_native.check_folder_for, command, os.fsencode(out)))
    answer = _on_each(comm, partial(_native.solve, request.native, command))

    def write(folder: bytes) -> None:
        answer["write"](folder)

    if out is None:
        return answer, _TemporaryFile(write)
    _on_root(comm, partial(write, os.fsencode(out)))
    return answer, (Path(out) / "results.h5").absolute().resolve


def solve(scenario: Scenario = None, data: Data = None, set: Keys | None = None, *, out: FilePath | None = None,
          comm: Communicator | None = None) -> Result:
    """Solves a scenario of either dynamic model.

    `scenario` is a TOML file or a dict of the same keys; without one, it is the paper's 55% cut in trade costs.
    `data` is a built-in name, a path, or a dict of DataFrames by file name, such as "countries" and "trade".
    `set` overrides keys, as in {"model.theta": 5}. With `out`, the files of `dyntrade solve` go to that folder.
    With `comm`, the ranks of that mpi4py communicator solve together, and each gets the result.

    Raises InputError for bad input and NoSolution where the solver fails.
    """
    request = _on_each(comm, partial(Request, scenario, data, set, comm))
    answer, file = _run("solve", request, out, comm)

    def labelled() -> Result:
        labels = answer["labels"]
        welfare = pd.DataFrame(answer["values"], pd.Index(labels[::2], dtype=object, name="iso"), _GAINS.view())
        welfare.insert(0, "name", np.array(labels[1::2], dtype=object))
        source = Path(request.name) if out is None else Path(out) / "results.h5"
        return result_of_arrays(answer["arrays"], source, "", welfare, list(map(name_tables, answer["warnings"])), file)

    result = _on_root(comm, labelled)
    warn_of(result.warnings)
    return result


def cycles(scenario: FilePath | Keys, data: Data = None, set: Keys | None = None, *,
           out: FilePath | None = None) -> Cycles:
    """Solves a business-cycle model, which the scenario's model.name chooses. The arguments are those of `solve`."""
    request = Request(scenario, data, set, None)
    _, file = _run("cycles", request, out, None)
    run = load_cycles(file())
    warn_of(run.warnings)
    return run if out is not None else replace(run, source=Path(request.name))


def check(scenario: Scenario = None, data: Data = None, set: Keys | None = None) -> Checked:
    """Validates a scenario or a sweep of any model, and its data, without solving. Raises InputError if it is bad."""
    request = Request(scenario, data, set, None)
    with library_errors():
        checked = Checked(**_native.check(request.native))
    warn_of(checked.warnings)
    return checked


def sweep(scenario: FilePath | Keys, data: Data = None, set: Keys | None = None, *, out: FilePath | None = None,
          store_paths: bool = False, retry_failed: bool = False, ranks_per_case: int = 1,
          comm: Communicator | None = None) -> Sweep:
    """Solves every case of a scenario with a "sweep" table. The first arguments are those of `solve`.

    With `out`, the cases are saved there as they finish, and the same call goes on after an interruption. Cases that
    fail raise nothing: they give a warning, and `cases` has their reasons. With `comm`, the ranks share the cases.
    """
    if ranks_per_case < 1:
        raise InputError(f"ranks_per_case is {ranks_per_case}; give a whole number of at least 1")
    request = _on_each(comm, partial(Request, scenario, data, set, comm))
    scratch = _on_each(comm, Scratch) if out is None else None
    folder = scratch.path if scratch else Path(out or "")
    warnings = _on_each(comm, partial(_native.sweep, request.native, os.fsencode(folder), ranks_per_case, store_paths,
                                      retry_failed))
    done, warnings = _on_root(comm, lambda: (load_sweep(folder / "sweep.h5"), warnings))
    if scratch:
        scratch.keep_for(done)
    warn_of(warnings)
    return done


def export(results: Result | FilePath, out: FilePath, format: Literal["csv", "stata"] = "csv", *,
           years: int | None = None, countries: str | Iterable[str] = (), base_year: bool = False) -> list[Path]:
    """Writes the paths as long tables, as `dyntrade export` does, and returns the files.

    `years` is the last year, and `countries` may name groups too.
    """
    places = countries.split(",") if isinstance(countries, str) else list(countries)
    if format not in ("csv", "stata"):
        raise InputError(f"format is {format!r}; use 'csv' or 'stata'")
    file = results.stored_file() if isinstance(results, Result) else results
    with library_errors():
        names = _native.export_paths(os.fsencode(file), format == "stata", os.fsencode(out), years, places, base_year)
    return [Path(out) / name for name in names]
