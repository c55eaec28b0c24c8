"""Finds the tariff on all imports that is best for one country, if no other country retaliates.

Usage: best_tariff.py [CODE [DATA]]
"""

import sys
from typing import Any

from scipy.optimize import minimize_scalar

import dyntrade


def best_tariff(country: str, gain: str = "dynamic_gain", **options: Any) -> tuple[float, float]:
    """The best rate as a share, and that gain in per cent. `options` go to dyntrade.solve."""
    def loss(rate: float) -> float:
        result = dyntrade.solve({"shock.own": {"tariff": rate, "importers": [country]}}, **options)
        return -float(result.welfare.loc[country, gain])

    best = minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-4})
    return best.x, -best.fun


if __name__ == "__main__":
    code = sys.argv[1] if len(sys.argv) > 1 else "USA"
    for column in ("static_gain", "dynamic_gain"):
        tariff, percent = best_tariff(code, column, data=sys.argv[2] if len(sys.argv) > 2 else None)
        print(f"{code}: the {column.replace('_', ' ')} is highest, at {percent:.3f}%, with a tariff of {tariff:.1%}")
