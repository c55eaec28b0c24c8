"""Loads the compiled module, and with it MPI's libraries, without letting them take the process's signals."""

import importlib
import os

# UCX, which many builds of MPI link, would catch a hang-up and a crash from the moment that it is loaded.
_settings = {name: value for name, value in {"UCX_DEBUG_SIGNO": "0", "UCX_HANDLE_ERRORS": "none"}.items()
             if name not in os.environ}
os.environ.update(_settings)
try:
    importlib.import_module("._native", __package__)
finally:
    for _name in _settings:
        del os.environ[_name]
