"""The sums over routes that the measures need, from the flows of a path and of the path without the shock."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import h5py
import numpy as np

from .flows import FlowsByYear
from .formulas import Scope, lines_of


def _compared(blocs: Any, *years: list[Scope]) -> Iterator[Scope]:
    same_bloc = blocs[:, None] == blocs
    for scopes in zip(*years):
        prefixes = zip(("now_", "base_", "previous_base_", "previous_"), (scope.__getitem__ for scope in scopes))
        yield Scope({"same_bloc": same_bloc}, "sums over routes", "comparing flows", prefixed=dict(prefixes))


def compared_flows(file: h5py.File, flows: FlowsByYear) -> Iterator[Iterator[Scope]]:
    """The formulas that compare the two paths, in batches of sectors: in the base year, and then in each year."""
    previous = previous_base = next(flows.along(False))
    yield _compared(np.zeros(len(file["countries/iso"])), previous, previous, previous, previous)
    for regime, now, base in zip(file["routes/regime"][()], flows.along(True), flows.along(False)):
        yield _compared(file[f"routes/{regime}/bloc"][()], now, base, previous_base, previous)
        previous, previous_base = now, base


def between_countries(batches: Iterator[Scope], names: Iterable[str]) -> dict[str, Any]:
    """Lines added up over the sectors, as [importer, exporter] and without home sales."""
    sums: dict[str, Any] = dict.fromkeys(names, 0)
    for compared in batches:
        for name in sums:
            sums[name] += compared[name].reshape(-1, *compared["same_bloc"].shape).sum(axis=0)
    for routes in sums.values():
        np.fill_diagonal(routes, 0)
    return sums


def route_sums(years: Iterator[Iterator[Scope]], count: int, members: Any) -> dict[str, Any]:
    """imported_NAME, exported_NAME, bought_NAME and sold_NAME as [year, place]. `members` is [place, country]."""
    sums: dict[str, list[Any]] = {}
    for batches in islice(years, count):
        for name, routes in between_countries(batches, lines_of("sums over routes")).items():
            for foreign, gross, table in (("imported", "bought", routes), ("exported", "sold", routes.T)):
                by_partner = members @ table
                sums.setdefault(f"{foreign}_{name}", []).append((by_partner * (1 - members)).sum(axis=1))
                sums.setdefault(f"{gross}_{name}", []).append(by_partner.sum(axis=1))
    return {name: np.array(rows) for name, rows in sums.items()}
