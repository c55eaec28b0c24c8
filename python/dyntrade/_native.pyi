from typing import Any

version: str
deepest_nesting: int

class Failure(Exception):
    """Its arguments are the program's exit code and the message."""

class Request:
    # Each setting is the place that messages name, the key and the value.
    def __init__(self, file: bytes | None, from_default: bool, settings: list[tuple[str, str, Any]],
                 communicator: int | None, /) -> None: ...

def use_builtin_folder(folder: bytes, /) -> None: ...
def check_folder_for(command: str, folder: bytes, /) -> None: ...

# labels, values, warnings and arrays; on rank 0 also write(folder).
def solve(request: Request, command: str, /) -> dict[str, Any]: ...

# data, shocks, remarks, warnings and scenario.
def check(request: Request, /) -> dict[str, Any]: ...

# Returns the warnings.
def sweep(request: Request, out: bytes, ranks_per_case: int, store_paths: bool, retry_failed: bool, /) -> list[str]: ...

# Returns the files' names.
def export_paths(results: bytes, stata: bool, out: bytes, last_year: int | None, /) -> list[str]: ...
def stop() -> None: ...
