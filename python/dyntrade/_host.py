"""What the module asks of the Python process: word of its forks and of its end, and that mpi4py comes first."""

import atexit
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from . import _native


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
