"""What the module asks of the Python process: word of its forks and of its end, and that mpi4py comes first."""

import atexit
import contextlib
import importlib
import multiprocessing
import os
import sys
import traceback
from collections.abc import Sequence
from types import CodeType, ModuleType

from . import _native

_FIRST_PROCESS = os.getpid()


def _imports_mpi4py(code: CodeType) -> bool:
    return (any(name.partition(".")[0] == "mpi4py" for name in code.co_names)
            or any(_imports_mpi4py(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def join_launcher_if_needed() -> None:
    """MPI starts only once in a process. So if the calling program is going to import mpi4py, that must come first."""
    is_rank = _native.launcher_tasks() > 1 and os.getpid() == _FIRST_PROCESS and not multiprocessing.parent_process()
    if not is_rank or "mpi4py.MPI" in sys.modules or _native.has_left_launcher():
        return
    if "mpi4py" in sys.modules or any(_imports_mpi4py(frame.f_code) for frame, _ in traceback.walk_stack(None)):
        with contextlib.suppress(ImportError):
            importlib.import_module("mpi4py.MPI")


class _LateMpi4py:
    """Refuses mpi4py once MPI has started alone, since every rank would then take itself for the only one."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> None:
        if name == "mpi4py.MPI" and _native.has_left_launcher():
            raise ImportError("dyntrade has already started MPI for this process alone, so it cannot join the other "
                              "ranks; put `from mpi4py import MPI` before the first call of dyntrade")


def register() -> None:
    atexit.register(_native.stop)
    os.register_at_fork(before=_native.before_fork, after_in_parent=_native.after_fork_in_parent,
                        after_in_child=_native.after_fork_in_child)
    sys.meta_path.insert(0, _LateMpi4py())
