"""Evaluates the indicators and flows of formulas.txt, which the program shares."""

import ast
import operator
from collections.abc import Callable, Mapping
from configparser import ConfigParser
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_LINES = ConfigParser(interpolation=None)
_LINES.read_string(Path(__file__).with_name("formulas.txt").read_text(encoding="utf-8"))
_FORMULAS = {section: {name: ast.parse(text, mode="eval").body for name, text in _LINES[section].items()}
             for section in _LINES.sections() if section != "measures"}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
              ast.Pow: operator.pow}


def _log_mean(x: Any, y: Any) -> Any:
    gap = x - y
    # For numbers this close, the quotient loses more digits than the arithmetic mean is off by.
    mean = np.where(np.abs(gap) < 1e-5 * y, (x + y) / 2, gap / np.log(x / y)) if gap.any() else y + gap
    return np.where(np.minimum(x, y) > 0, mean, 0.0)


_FUNCTIONS: dict[str, Any] = {
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "log_mean": _log_mean,
    "running_total": lambda values: values.cumsum(axis=0),
    "at_least": lambda values, floor: np.where(values >= floor, values, 0.0),
    "where": lambda test, passed, failed: np.where(test > 0, passed, failed),
    "total": lambda values: values.sum(axis=-1, keepdims=True),
}


def lines_of(section: str) -> dict[str, str]:
    """In order: each name with what stands after its equals sign."""
    return dict(_LINES[section])


class Scope:
    """Variables, and what the lines of some sections of the file make of them, as arrays that broadcast together.

    Where several sections have a line for a name, the first of them counts. `prefixed` gives the names that start
    with one of its keys: the first that fits is called with the rest of the name.
    """

    def __init__(self, variables: Mapping[str, Any] | pd.DataFrame, *sections: str,
                 prefixed: Mapping[str, Callable[[str], Any]] | None = None) -> None:
        self._variables = variables
        self._prefixed = prefixed or {}
        self._formulas = {name: line for section in reversed(sections) for name, line in _FORMULAS[section].items()}
        self._known: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name in self._variables:
            return np.asarray(self._variables[name], dtype=float)
        if name not in self._known:
            # Closed routes and sectors that make nothing give infinities and NaN, as they do in the program.
            with np.errstate(all="ignore"):
                prefix = next((start for start in self._prefixed if name.startswith(start)), None)
                self._known[name] = (self._value(self._formulas[name]) if prefix is None
                                     else self._prefixed[prefix](name.removeprefix(prefix)))
        return self._known[name]

    def _value(self, part: ast.expr) -> Any:
        match part:
            case ast.Constant(number):
                return np.float64(number)
            case ast.Name(word):
                return self[word]
            case ast.UnaryOp(ast.USub(), inner):
                return -self._value(inner)
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._value(left), self._value(right))
            case ast.Call(ast.Name(function), arguments):
                return _FUNCTIONS[function](*map(self._value, arguments))
        raise ValueError(f"formulas.txt cannot have {ast.unparse(part)}")


def derive(name: str, variables: Mapping[str, Any] | pd.DataFrame) -> Any:
    """A variable by country, or an indicator derived from them. They are all Series or all DataFrames, and so is it."""
    if name in variables:
        return variables[name]
    like, values = variables[next(iter(variables))], Scope(variables, "by country")[name]
    return pd.Series(values, like.index) if like.ndim == 1 else pd.DataFrame(values, like.index, like.columns)
