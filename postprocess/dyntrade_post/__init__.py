"""Tables, figures and reports from dyntrade's results.

    import dyntrade_post
    result = dyntrade_post.load("results")
    result.welfare.loc["USA"]
    dyntrade_post.make_report(result).plots["paths"]
"""

from .cycles import Cycles
from .errors import InputError, NotApplicable
from .measures import MEASURES
from .options import Options
from .output import write_report
from .plotting import Plot
from .report import Report
from .reproduction import Reproduction
from .result import Result
from .sectors import Sectors
from .sources import load, make_report
from .sweep import Sweep

__all__ = ["MEASURES", "Cycles", "InputError", "NotApplicable", "Options", "Plot", "Report", "Reproduction", "Result",
           "Sectors", "Sweep", "load", "make_report", "write_report"]
