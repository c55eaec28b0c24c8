"""Any year's bilateral flows, rebuilt from the prices and routes in results.h5 by the lines of formulas.txt."""

from collections.abc import Mapping
from functools import lru_cache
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


def _one_sector(file: h5py.File, row: int | None, parameters: Mapping[str, Any]) -> Scope:
    routes = ({"iceberg": file["economy/iceberg"][()], "tariff_rate": 0} if row is None
              else _routes(file, file["routes/regime"][row]))
    partners = _partners(file["initial_steady_state" if row is None else "paths"], row)
    return Scope({"theta": parameters["theta"], **routes, **partners}, "flows in the one-sector model", "flows")


def _with_sectors(file: h5py.File, row: int | None, parameters: Mapping[str, Any], sectors: Sectors) -> Scope:
    sections = ["flows with sectors", "flows"]
    given = {"theta": sectors.theta.to_numpy()[:, None, None], "starting_share": file["economy/trade_shares"][()],
             "starting_tariff": file["economy/tariffs"][()], "is_home": np.eye(len(file["countries/iso"]))}
    if row is None:
        return Scope({**given, "cost_change": 1, "tariff_rate": given["starting_tariff"],
                      **_partners(file["initial_steady_state/sectors"], None)}, *sections)
    routes = lru_cache(1)(lambda regime: _routes(file, regime))

    def in_row(number: int) -> Scope:
        return Scope({**given, **routes(file["routes/regime"][number]), **_partners(file["paths/sectors"], number)},
                     *sections)

    if parameters["sourcing_friction"]:
        sections.insert(0, "flows with slow suppliers")
        given |= {"switching": sectors.switching.to_numpy()[:, None, None],
                  "short_run_theta": parameters["short_run_theta"], "last_weight": given["starting_share"]}
        for earlier in range(row):
            given["last_weight"] = in_row(earlier)["weight"]
    return in_row(row)


def read_flows(file: h5py.File, row: int | None, parameters: Mapping[str, Any],
               sectors: Sectors | None) -> pd.DataFrame:
    """The flows in one row of the paths, or in the initial steady state, with the columns of flows.csv."""
    codes = hdf5.texts(file["countries/iso"])
    axes = {**({"sector": list(sectors.names.index)} if sectors else {}), "importer": codes, "exporter": codes}
    scope = _with_sectors(file, row, parameters, sectors) if sectors else _one_sector(file, row, parameters)
    measures = ["value", "share", "tariff_rate", "tariff_revenue"]
    if "routes/0/export_tax" in file:
        measures += ["export_tax_rate", "export_tax_revenue"]
    flows = pd.DataFrame({name: np.broadcast_to(scope[name], scope["value"].shape).ravel() for name in measures},
                         index=pd.MultiIndex.from_product(axes.values(), names=list(axes))).reset_index()
    return flows[["importer", "exporter", *(["sector"] if sectors else []), *measures]]
