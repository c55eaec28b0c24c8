"""Prints what a repeated call of dyntrade.solve costs, over the time of the solve within that same call."""

import json
import statistics
import time
from pathlib import Path

import pandas as pd

import dyntrade

INPUTS = Path(__file__).resolve().parents[2] / "inputs"


def timed(runs: int, **arguments: object) -> tuple[float, float]:
    """The medians of the solve's seconds and of the ratio."""
    samples = []
    for _ in range(1 + runs):
        start = time.perf_counter()
        result = dyntrade.solve(**arguments)  # type: ignore[arg-type]
        call = time.perf_counter() - start
        solve = json.loads(result.stored_file().with_name("summary.json").read_text())["solve_seconds"]
        samples.append((solve, call / solve))
        del result
    return statistics.median(s for s, _ in samples[1:]), statistics.median(ratio for _, ratio in samples[1:])


tables = {name: pd.read_csv(INPUTS / f"world2011/{name}.csv") for name in ("countries", "trade")}
calls = {"The default": timed(21), "The same, from DataFrames": timed(21, data=tables),
         "US tariffs, with sectors": timed(3, scenario=INPUTS / "examples/us-tariffs.toml")}
print("\n## A repeated call from Python\n\n| scenario | solve, ms | call / solve |\n|---|---|---|")
for name, (seconds, ratio) in calls.items():
    print(f"| {name} | {1000 * seconds:.0f} | {ratio:.2f} |")
