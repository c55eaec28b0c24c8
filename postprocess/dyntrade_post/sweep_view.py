"""Which keys, cases and series a sweep's figures show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .errors import InputError
from .plotting import wrapped
from .selection import nearest
from .wording import capitalised, is_policy_size, is_share, key_words


def is_numeric(values: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(values))


def show_value(value: object) -> str:
    return f"{value:.4g}".replace("-", "−") if isinstance(value, float) else str(value)


def in_shown_units(keys: pd.DataFrame) -> pd.DataFrame:
    """With the shocks' sizes in per cent."""
    return keys.assign(**{key: (100 * keys[key]).round(10) for key in keys if is_share(key) and is_numeric(keys[key])})


def levels(values: pd.Series) -> list[object]:
    """Numbers in rising order, and text in the order of the sweep."""
    return sorted(values.unique()) if is_numeric(values) else list(values.unique())


def _known_key(option: str, key: str, keys: pd.DataFrame) -> str:
    if key not in keys:
        raise InputError(f"{option}: the sweep does not vary '{key}'; {nearest(key, list(keys))}")
    return key


def restrict(keys: pd.DataFrame, conditions: Sequence[str]) -> pd.DataFrame:
    """The cases that meet every KEY=VALUE."""
    for condition in conditions:
        key, _, wanted = (part.strip() for part in condition.partition("="))
        values = keys[_known_key("--where", key, keys)]
        if is_numeric(values):
            matches = np.isclose(values, pd.to_numeric(wanted, errors="coerce"), rtol=1e-9, atol=1e-12)
        else:
            matches = values == wanted
        if not matches.any():
            known = [f"{value:.10g}" if is_numeric(values) else str(value) for value in levels(values)]
            raise InputError(f"--where: no case has {key} = '{wanted}'; its values include {', '.join(known[:12])}")
        keys = keys[matches]
    return keys


def choose_axes(keys: pd.DataFrame, x: str | None, y: str | None) -> tuple[str, str | None]:
    """Unless told: numbers before text, then the keys with the most values, then the later ones."""
    for option, key in (("--x", x), ("--y", y)):
        if key is not None:
            _known_key(option, key, keys)
    if x is not None and x == y:
        raise InputError(f"--x and --y both name {x}; name two keys")
    ranked = sorted((key for key in keys if key not in (x, y)),
                    key=lambda key: (keys[key].nunique() > 1, is_numeric(keys[key]), keys[key].nunique()))
    if x is None and not ranked:
        raise InputError("--y needs a second swept key; leave it out")
    x = x or ranked.pop()
    return x, y or (ranked.pop() if ranked and keys[ranked[-1]].nunique() > 1 else None)


@dataclass(frozen=True)
class SweepView:
    # By case, with shares in per cent.
    keys: pd.DataFrame
    # Cases by countries or statistics.
    values: pd.DataFrame
    # The columns of `values` to show, each with its title and the label of its axis.
    series: dict[str, tuple[str, str]]
    # Whether the columns of `values` are countries, and so share a unit.
    by_country: bool
    x: str
    y: str | None
    # Whether more is better, so that a policy has a best size.
    is_gain: bool = False
    # The columns of `values` that are groups of countries.
    groups: tuple[str, ...] = ()

    @property
    def of_countries(self) -> pd.DataFrame:
        return self.values.drop(columns=list(self.groups))

    def words(self, key: str) -> str:
        return key_words(key, self.by_country)

    def _unit_of(self, key: str) -> str:
        return "%" if is_share(key) and is_numeric(self.keys[key]) else ""

    def heading(self, key: str) -> str:
        return capitalised(self.words(key)) + (" (%)" if self._unit_of(key) else "")

    def axis_label(self, key: str) -> str:
        return wrapped(self.heading(key), 28)

    def setting(self, key: str, value: object) -> str:
        """Such as tariff “war” = 25%."""
        return f"{self.words(key)}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{show_value(value)}{self._unit_of(key)}"

    def has_best(self, key: str) -> bool:
        sizes = self.keys[key]
        return self.is_gain and self.is_grid and is_policy_size(key) and is_numeric(sizes) and sizes.nunique() > 2

    @property
    def unit(self) -> str:
        return next(iter(self.series.values()))[1]

    @property
    def is_grid(self) -> bool:
        """False for random draws, whose keys cannot be held fixed. A grid may lack cases that have yet to run."""
        cells = math.prod(self.keys[key].nunique() for key in self.keys)
        return bool(cells <= 4 * len(self.keys) and not self.keys.duplicated().any())

    def holding_all_but(self, *free: str | None) -> tuple[pd.DataFrame, str]:
        """The cases with every other key held fixed, and a phrase that says so. Draws are all kept.

        A key is held at the middle of its values that have results, or at the first if they are text.
        """
        keys, held = self.keys, []
        has_result = self.values.notna().any(axis=1)
        for key in keys:
            if key in free or (keys[key].nunique() > 1 and not self.is_grid):
                continue
            choices = levels(keys[key][has_result[keys.index]]) or levels(keys[key])
            value = choices[(len(choices) - 1) // 2 if is_numeric(keys[key]) else 0]
            keys = keys[keys[key] == value]
            held.append(self.setting(key, value))
        return keys, ", at " + ", ".join(held) if held else ""
