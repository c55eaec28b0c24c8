"""What a change in trade costs does to every country, year by year, and what it is worth.

    import dyntrade
    result = dyntrade.solve({"shock": {"war": {"tariff": 0.25, "between": ["USA", "CHM"]}}})
    result.welfare.loc["USA", "dynamic_gain"]

docs/python.md is the manual.
"""

import os
from pathlib import Path

from dyntrade_post import (Cycles, InputError, NotApplicable, Options, Report, Reproduction, Result, Sectors, Sweep,
                           load, make_report, write_report)

from . import _load, _native  # noqa: F401 (_load must come first)
from . import _host
from ._calls import Checked, check, cycles, export, solve, sweep
from ._errors import ModelWarning, NoSolution

__version__ = _native.version
__all__ = ["Checked", "Cycles", "InputError", "ModelWarning", "NoSolution", "NotApplicable", "Options", "Report",
           "Reproduction", "Result", "Sectors", "Sweep", "check", "cycles", "export", "load", "make_report", "solve",
           "sweep", "write_report"]

# In a build and in an installation alike, dyntrade_post is a link into the folder postprocess, which is beside inputs.
_inputs = Path(__file__).parent.with_name("dyntrade_post").resolve().parents[1] / "inputs"
_native.use_builtin_folder(os.fsencode(_inputs))
_host.register()
