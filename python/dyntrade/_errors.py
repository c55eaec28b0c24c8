"""The library's faults and warnings, as Python's."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dyntrade_post import InputError

from . import _native
from ._tables import name_tables


class NoSolution(Exception):
    """The solver found no equilibrium. The message says how far it came, and what may help."""


class ModelWarning(UserWarning):
    """The results stand, but the data or the scenario may not be what was meant."""


# By the program's exit code.
_EXCEPTIONS: dict[int, type[BaseException]] = {2: InputError, 3: NoSolution, 75: KeyboardInterrupt}


@contextmanager
def library_errors() -> Iterator[None]:
    try:
        yield
    except _native.Failure as failure:
        code, message = failure.args
        raise _EXCEPTIONS.get(code, OSError)(name_tables(message)) from None


def warn_of(messages: Iterable[str]) -> None:
    """Call it from a public function, so that the warnings point to the user's own line."""
    for message in messages:
        warnings.warn(name_tables(message).rstrip(), ModelWarning, stacklevel=3)
