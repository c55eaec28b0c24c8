"""From a path to what dyntrade wrote there, and on to its report."""

import json
from pathlib import Path

from . import hdf5
from .cycle_report import cycle_report
from .cycles import Cycles, load_cycles
from .errors import InputError
from .options import Options
from .report import Report
from .reproduction import Reproduction, load_reproduction, reproduction_report
from .result import Result, load_result
from .result_report import result_report
from .sweep import Sweep, load_sweep
from .sweep_report import sweep_report

Source = Result | Sweep | Cycles | Reproduction

_REPRODUCTION = "table_f1_comparison.csv"


def _why_empty(folder: Path) -> str:
    if (folder / "checkpoint").is_dir():
        return f"finish the run, or merge a sweep's saved cases with 'dyntrade collect {folder}'"
    try:
        return f"the run failed ({json.loads((folder / 'summary.json').read_bytes())['error']})"
    except (OSError, ValueError, KeyError, TypeError):
        return "name the folder given to dyntrade's --out"


def load(path: Path | str) -> Source:
    """Reads the --out folder of solve, sweep, cycles or reproduce, or one of their HDF5 files."""
    path = Path(path)
    if path.is_dir():
        found = [path / name for name in ("results.h5", "sweep.h5", _REPRODUCTION) if (path / name).exists()]
        if not found:
            raise InputError(f"{path} holds no results: {_why_empty(path)}")
        if len(found) > 1:
            raise InputError(f"{path} holds the results of several commands; name one of {', '.join(map(str, found))}")
        path = found[0]
    if path.name == _REPRODUCTION:
        return load_reproduction(path.parent)
    with hdf5.open_file(path) as file:
        kind = hdf5.attributes(file)["format"]
    if kind == "dyntrade sweep":
        return load_sweep(path)
    return load_cycles(path) if kind == "dyntrade cycles" else load_result(path)


def make_report(*sources: Source, options: Options = Options()) -> Report:
    """The tables and figures of one source, or of several solved scenarios side by side."""
    results = [source for source in sources if isinstance(source, Result)]
    if sources and len(results) == len(sources):
        return result_report(results, options)
    match sources:
        case (Sweep() as sweep,):
            return sweep_report(sweep, options)
        case (Cycles() as run,):
            return cycle_report(run, options)
        case (Reproduction() as paper,):
            return reproduction_report(paper, options)
    raise InputError("only the results of solve can be shown side by side; name one source")
