"""Any year's bilateral flows, rebuilt from the prices and routes in results.h5 by the lines of formulas.txt."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import repeat
from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import hdf5
from .formulas import Scope
from .sectors import Sectors

# The names of formulas.txt, by those of the tables in a group of /routes.
_ROUTE_TABLES = {"iceberg": "iceberg", "cost_change": "cost_change", "tariff": "tariff_rate",
                 "export_tax": "export_tax_rate"}
# Formulas run several times as fast on arrays that fit the processor's cache.
_ROUTES_IN_A_BATCH = 12_000


def _partners(group: h5py.Group, row: int | None) -> dict[str, Any]:
    """Each variable of an equilibrium for both ends of a route, along the axes [sector, importer, exporter]."""
    variables: dict[str, Any] = {}
    for name, stored in group.items():
        if isinstance(stored, h5py.Dataset):
            values = stored[() if row is None else row].T
            variables |= {f"importer_{name}": values[..., :, None], f"exporter_{name}": values[..., None, :]}
    return variables


def _routes(file: h5py.File, regime: int) -> dict[str, Any]:
    group = file[f"routes/{regime}"]
    return {name: group[table][()] for table, name in _ROUTE_TABLES.items() if table in group}


class FlowsByYear:
    """The formulas of the flows in an open results.h5, along the axes [sector,] importer, exporter.

    A year's flows are a list, with one scope for each batch of sectors.
    """

    def __init__(self, file: h5py.File, parameters: Mapping[str, Any], sectors: Sectors | None) -> None:
        self._file, self._parameters, self._sectors = file, parameters, sectors
        step = max(1, _ROUTES_IN_A_BATCH // len(file["countries/iso"]) ** 2)
        self._batches = [slice(first, first + step) for first in range(0, len(sectors.names) if sectors else 1, step)]
        if sectors is None:
            self._sections = ["flows in the one-sector model", "flows"]
            self._given = {"theta": parameters["theta"]}
            self._starting_routes = {"iceberg": file["economy/iceberg"][()], "tariff_rate": 0}
        else:
            self._sections = ["flows with sectors", "flows"]
            self._given = {"theta": sectors.theta.to_numpy()[:, None, None],
                           "starting_share": file["economy/trade_shares"][()],
                           "starting_tariff": file["economy/tariffs"][()],
                           "is_home": np.eye(len(file["countries/iso"]))}
            self._starting_routes = {"cost_change": 1, "tariff_rate": self._given["starting_tariff"]}

    def _equilibrium(self, part: str, row: int | None) -> dict[str, Any]:
        group = self._file[part]
        return _partners(group, row) | (_partners(group["sectors"], row) if self._sectors else {})

    def _in_batches(self, variables: Mapping[str, Any]) -> list[dict[str, Any]]:
        by_sector = [name for name, values in variables.items() if np.ndim(values) == 3]
        return [{**variables, **{name: variables[name][batch] for name in by_sector}} for batch in self._batches]

    def at_the_start(self) -> list[Scope]:
        variables = self._given | self._starting_routes | self._equilibrium("initial_steady_state", None)
        return [Scope(batch, *self._sections) for batch in self._in_batches(variables)]

    def along(self, shocked: bool, first_row: int = 0) -> Iterator[list[Scope]]:
        """Each year of the path, or of the path without shocks."""
        if not shocked and "no_shock" not in self._file:
            yield from repeat(self.at_the_start())
        given, sections = dict(self._given), self._sections
        is_slow = self._sectors is not None and self._parameters["sourcing_friction"]
        if self._sectors and is_slow:
            sections = ["flows with slow suppliers", *sections]
            given |= {"switching": self._sectors.switching.to_numpy()[:, None, None],
                      "short_run_theta": self._parameters["short_run_theta"], "last_weight": given["starting_share"]}
        regimes = self._file["routes/regime"][()]
        routes = lru_cache(1)(lambda regime: _routes(self._file, regime) if shocked else self._starting_routes)
        inherited: list[dict[str, Any]] = [{} for _ in self._batches]
        for row in range(0 if is_slow else first_row, len(regimes)):
            equilibrium = self._equilibrium("paths" if shocked else "no_shock/paths", row)
            scopes = [Scope(batch | weights, *sections) for batch, weights
                      in zip(self._in_batches(given | routes(regimes[row]) | equilibrium), inherited)]
            if row >= first_row:
                yield scopes
            if is_slow:
                inherited = [{"last_weight": scope["weight"]} for scope in scopes]


def read_flows(file: h5py.File, row: int | None, parameters: Mapping[str, Any],
               sectors: Sectors | None) -> pd.DataFrame:
    """The flows in one row of the paths, or in the initial steady state, with the columns of flows.csv."""
    codes = hdf5.texts(file["countries/iso"])
    axes = {**({"sector": list(sectors.names.index)} if sectors else {}), "importer": codes, "exporter": codes}
    by_year = FlowsByYear(file, parameters, sectors)
    scopes = by_year.at_the_start() if row is None else next(by_year.along(True, row))
    measures = ["value", "share", "tariff_rate", "tariff_revenue"]
    if "routes/0/export_tax" in file:
        measures += ["export_tax_rate", "export_tax_revenue"]
    flows = pd.DataFrame({name: np.concatenate([np.broadcast_to(scope[name], scope["value"].shape).ravel()
                                                for scope in scopes]) for name in measures},
                         index=pd.MultiIndex.from_product(axes.values(), names=list(axes))).reset_index()
    return flows[["importer", "exporter", *(["sector"] if sectors else []), *measures]]
