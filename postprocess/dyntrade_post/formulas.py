"""Evaluates the indicators of formulas.txt, which the program shares."""

import ast
import operator
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

_FORMULAS = {ast.unparse(line.targets[0]): line.value
             for line in ast.parse(Path(__file__).with_name("formulas.txt").read_text(encoding="utf-8")).body
             if isinstance(line, ast.Assign)}
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


def derive(name: str, variables: Mapping[str, Any] | pd.DataFrame) -> Any:
    """A variable, or an indicator derived from them. They are all Series or all DataFrames, and so is the result."""
    def value(part: ast.expr) -> Any:
        match part:
            case ast.Constant(number):
                return number
            case ast.Name(word):
                return derive(word, variables)
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](value(left), value(right))
            case ast.Call(ast.Name("abs"), [inner]):
                return abs(value(inner))
            case ast.Call(ast.Name("at_least"), [inner, floor]):
                values = value(inner)
                return values.where(values >= value(floor), 0.0)
        raise ValueError(f"formulas.txt has no valid line for {name}")

    return variables[name] if name in variables else value(_FORMULAS[name])
