"""Plain files, in and out."""

import os
import uuid
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from .errors import InputError


def replace_file(path: Path, content: bytes) -> None:
    """A kill or a full disk leaves the earlier file as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class OutputFolder:
    """Remembers what it wrote, so that a figure of earlier results never lingers among new ones."""

    def __init__(self, folder: Path) -> None:
        if any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
            raise InputError(f"--out {folder}: a file is in the way; name a folder")
        self._folder = folder
        self.written = 0

    def replace(self, kind: str, files: dict[str, bytes]) -> None:
        """Writes these files, and removes the others of their kind that an earlier run wrote."""
        record = self._folder / f".dyntrade-post-{kind}"
        earlier = record.read_text(errors="replace").splitlines() if record.exists() else []
        for name, content in files.items():
            replace_file(self._folder / name, content)
        for path in self._folder.iterdir() if earlier else ():
            if path.name in earlier and path.name not in files:
                path.unlink()
        replace_file(record, "\n".join(files).encode())
        self.written += len(files)


def read_csv(path: Path, text: Sequence[str], numbers: Sequence[str] | None = None) -> pd.DataFrame:
    """A CSV file in the form that dyntrade writes. Without `numbers`, every other column holds numbers."""
    try:
        # NA is Namibia.
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        numbers = [name for name in table if name not in text] if numbers is None else numbers
        missing = [name for name in (*text, *numbers) if name not in table]
        if missing:
            raise InputError(f"{path} lacks the columns {', '.join(missing)}; it must be comma-separated, with these "
                             "names in its first line")
        for name in numbers:
            table[name] = table[name].replace("", "nan").astype(float)
    except OSError as fault:
        raise InputError(f"cannot read {path}: {fault.strerror}") from fault
    except ValueError as fault:
        raise InputError(f"{path}: {fault}; it must be UTF-8, comma-separated, with decimal points") from fault
    for name in text:
        # Takes off the guard against spreadsheets' formulas.
        table[name] = table[name].str.replace(r"^'(?=\s*[-=+@])", "", regex=True)
    return table
