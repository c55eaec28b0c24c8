"""Any year's bilateral flows, rebuilt from the prices and routes in results.h5 as docs/outputs.md describes."""

from typing import Any

import h5py
import numpy as np
import pandas as pd

from . import hdf5


def _one_sector(file: h5py.File, row: int | None) -> tuple[Any, Any, Any]:
    """Shares and tariffs as [importer, exporter], and each importer's spending."""
    price, home, used = (file["initial_steady_state"][name][()] if row is None else file["paths"][name][row]
                         for name in ("price_intermediates", "home_share", "intermediates_used"))
    if row is None:
        iceberg = file["economy/iceberg"][()]
        tariff = np.zeros_like(iceberg)
    else:
        iceberg, tariff = (file[f"routes/{file['routes/regime'][row]}/{name}"][()] for name in ("iceberg", "tariff"))
    return home * (iceberg * (1 + tariff) * price / price[:, None]) ** -file["parameters"].attrs["theta"], tariff, used


def _by_sector(file: h5py.File, row: int | None) -> tuple[Any, Any, Any]:
    """The same, each with the sector as its first axis."""
    cost, spending = ((file["initial_steady_state/sectors"][name][()] if row is None
                       else file["paths/sectors"][name][row]).T for name in ("unit_cost", "spending"))
    tariff_before = file["economy/tariffs"][()]
    change, tariff = 1, tariff_before
    if row is not None:
        change, tariff = (file[f"routes/{file['routes/regime'][row]}/{name}"][()] for name in ("cost_change", "tariff"))
    price = cost[:, None, :] * change * (1 + tariff) / (1 + tariff_before)
    weights = file["economy/trade_shares"][()] * price ** -file["sectors/theta"][()][:, None, None]
    # A country that can buy the good from no one has a home share of 1, of a spending of 0.
    weights += (weights.sum(axis=2, keepdims=True) == 0) * np.eye(weights.shape[1])
    return weights / weights.sum(axis=2, keepdims=True), tariff, spending


def read_flows(file: h5py.File, row: int | None) -> pd.DataFrame:
    """The flows in one row of the paths, or in the initial steady state, with the columns of flows.csv."""
    codes = hdf5.texts(file["countries/iso"])
    axes = {"importer": codes, "exporter": codes}
    if "sectors" in file:
        axes = {"sector": hdf5.texts(file["sectors/code"]), **axes}
    share, tariff, spending = (_by_sector if "sector" in axes else _one_sector)(file, row)
    value = share * spending[..., None] / (1 + tariff)
    columns = {"value": value, "share": share, "tariff_rate": tariff, "tariff_revenue": tariff * value}
    flows = pd.DataFrame({name: values.ravel() for name, values in columns.items()},
                         index=pd.MultiIndex.from_product(axes.values(), names=list(axes))).reset_index()
    return flows[["importer", "exporter", *(["sector"] if "sector" in axes else []), *columns]]
