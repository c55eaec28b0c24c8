"""The command line, with dyntrade's exit codes."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from .errors import InputError
from .options import Options
from .output import KINDS, write_report
from .sources import load, make_report


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dyntrade-post", description="Make tables, figures and a report from dyntrade's results.",
        epilog="Exit codes: 0 done, 2 bad input, 1 other.", allow_abbrev=False)
    parser.add_argument("what", choices=KINDS,
                        help="tables as LaTeX, Markdown and CSV; figures as PDF and PNG; report.html; or all three")
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE",
                        help="the --out folder of solve, sweep, cycles or reproduce; several of solve are compared")
    parser.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: SOURCE/report)")

    def add_list(group: argparse._ActionsContainer, name: str, meaning: str) -> None:
        group.add_argument(name, type=_words, action="extend", default=[], metavar="A,B", help=meaning)

    add_list(parser, "--countries", "up to 8 countries or groups, such as USA,EU,WORLD (default: those that the shocks "
                                    "name or move most)")
    add_list(parser, "--names", "what to call the scenarios of a comparison (default: their folders)")
    parser.add_argument("--paper", action="store_true", help="add the 2017 paper's figures, whatever the scenario")
    parser.add_argument("--years", type=int, metavar="N",
                        help="the last year shown, in calendar years if results use them (default: the 20th)")
    parser.add_argument("--data", type=Path, metavar="DIR", help="the observations, for Figure 1")
    latex = parser.add_argument_group("LaTeX tables")
    latex.add_argument("--label", metavar="LABEL", help="the first table's \\label (default: tab: and its file's name)")
    add_list(latex, "--rows", "the codes of the rows to keep, in that order (default: all)")
    sweeps = parser.add_argument_group("sweeps")
    sweeps.add_argument("--x", metavar="KEY", help="the swept key on the horizontal axis")
    sweeps.add_argument("--y", metavar="KEY", help="the second key")
    sweeps.add_argument("--where", action="append", default=[], metavar="KEY=VALUE",
                        help="keep only these cases; may be repeated")
    sweeps.add_argument("--measure", metavar="COLUMN", help="a column of welfare.csv (default: dynamic_gain)")
    sweeps.add_argument("--case", type=int, metavar="N", help="show this one case as a solved scenario")
    cycles = parser.add_argument_group("business cycles")
    add_list(cycles, "--shocks", "the shocks whose responses to draw")
    add_list(cycles, "--series", "the variables to draw, or a sweep's statistics")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_intermixed_args(arguments)
    first = given.sources[0]
    folder = given.out or (first if first.is_dir() else first.parent) / "report"
    try:
        options = Options(**{option.name: getattr(given, option.name) for option in fields(Options)})
        report = make_report(*map(load, given.sources), options=options)
        written = write_report(report, folder, given.what, given.label, given.rows)
    except InputError as fault:
        print(f"error: {fault}", file=sys.stderr)
        return 2
    except OSError as fault:
        print(f"error: cannot write to {folder}: {fault.strerror}", file=sys.stderr)
        return 1
    for warning in report.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    for reason in report.skipped if given.what != "tables" else []:
        print(reason, file=sys.stderr)
    print(f"wrote {written} files to {folder}" if written != 1 else f"wrote {folder / 'report.html'}",
          file=sys.stderr)
    return 0
