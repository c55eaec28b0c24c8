"""Seeded input-output tables whose accounts balance, and a short way to solve them."""

import itertools

import numpy as np
import pandas as pd
from support import dyntrade

COUNTRIES = ("DEU", "FRA", "RUS", "USA")
SECTORS = ("GAS", "CAR", "SERV")


def write_linked_world(folder, seed):
    """Russia is by far the largest seller of gas."""
    random = np.random.default_rng(seed)
    folder.mkdir()
    flows = random.uniform(3, 9, (4, 4, 3)) * (1 + 7 * np.eye(4))[..., None]  # [exporter, importer, sector]
    flows[:, :, 0] *= np.array([0.1, 0.1, 1, 0.2])[:, None]
    output, bought = flows.sum(axis=1), flows.sum(axis=0)
    inputs = bought[..., None] * output[:, None] / output.sum(axis=1)[:, None, None] * random.uniform(.2, .6, (4, 3, 3))
    final = bought - inputs.sum(axis=2)
    uses = np.dstack([inputs, 0.75 * final, 0.25 * final])
    for name, values, axes in (
            ("trade", flows, {"exporter": COUNTRIES, "importer": COUNTRIES, "sector": SECTORS}),
            ("use", uses, {"country": COUNTRIES, "sector": SECTORS, "user": (*SECTORS, "consumption", "investment")}),
            ("sectors", random.uniform(3, 7, 3), {"sector": SECTORS})):
        table = pd.DataFrame(itertools.product(*axes.values()), columns=list(axes))
        table["theta" if name == "sectors" else "value"] = values.ravel()
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


def solved(data, out, *settings):
    settings = ("shock.global.cut=0", "solver.horizon=40", *settings)
    dyntrade("solve", "--data", data, "--out", out, *(f"--set={setting}" for setting in settings))
    return out
