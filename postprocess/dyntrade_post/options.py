from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from .errors import InputError


@dataclass(frozen=True)
class Options:
    """What to show. Each field is the command-line option of that name."""

    countries: Sequence[str] = ()
    years: int | None = None
    data: Path | str | None = None
    # For sweeps.
    x: str | None = None
    y: str | None = None
    where: Sequence[str] = ()
    measure: str | None = None
    case: int | None = None
    # For business cycles.
    shocks: Sequence[str] = ()
    series: Sequence[str] = ()
    # Draw the figures of the 2017 paper even where the scenario is not its experiment.
    paper: bool = False
    # What to call the scenarios of a comparison.
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.years is not None and self.years < 1:
            raise InputError(f"--years: {self.years} is before the first year; use 1 or more")

    def allow_only(self, source: str, *names: str) -> None:
        """An option that would be ignored is a mistake."""
        for option in fields(self):
            value = getattr(self, option.name)
            if option.name not in names and value is not False and value not in (None, (), []):
                raise InputError(f"--{option.name} has no meaning for {source}; leave it out")
