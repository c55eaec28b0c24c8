"""Reads dyntrade's HDF5 files, with one clear message for a file that is damaged or foreign."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py

from .errors import InputError

# The newest version that this release reads, by format; 1 for any other.
_LATEST_VERSIONS = {"dyntrade results": 3}


@contextmanager
def open_file(path: Path, expected_format: str | None = None) -> Iterator[h5py.File]:
    if not path.is_file():
        raise InputError(f"{path}: no such file; name the folder that dyntrade wrote to")
    try:
        # Locking fails on some cluster file systems, and dyntrade never writes a file in place.
        with h5py.File(path, "r", locking=False) as file:
            found = attributes(file)
            kind, version = str(found.get("format")), found.get("format_version")
            if not kind.startswith("dyntrade ") or not isinstance(version, int):
                raise InputError(f"{path} was not written by dyntrade; name the folder that dyntrade wrote to")
            if expected_format not in (None, kind):
                raise InputError(f"{path} holds '{kind}', but '{expected_format}' is needed here")
            latest = _LATEST_VERSIONS.get(kind, 1)
            if version > latest:
                raise InputError(f"{path} has format version {version}, and this release reads up to "
                                 f"{latest}; use a later release")
            yield file
    except (OSError, KeyError, ValueError, RuntimeError) as fault:
        raise InputError(f"{path} is damaged or no HDF5 file ({fault}); run dyntrade again to replace it") from fault


def attributes(node: h5py.HLObject) -> dict[str, Any]:
    """As plain Python values."""
    plain = {name: value.tolist() if hasattr(value, "tolist") else value for name, value in node.attrs.items()}
    return {name: value.decode(errors="replace") if isinstance(value, bytes) else value
            for name, value in plain.items()}


def texts(dataset: h5py.Dataset) -> list[str]:
    values = dataset.asstr("utf-8", "replace")[()]
    return [values] if isinstance(values, str) else list(values)


def text(dataset: h5py.Dataset) -> str:
    return "\n".join(texts(dataset))


def column(dataset: h5py.Dataset) -> Any:
    """Text or numbers, as stored."""
    return texts(dataset) if h5py.check_string_dtype(dataset.dtype) else dataset[()]
