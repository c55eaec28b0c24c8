"""Tax rates that differ by route, told by their trade-weighted mean and their main cases."""

import numpy as np
import pandas as pd

from . import hdf5
from .errors import WITHOUT_ROUTES
from .result import Result
from .vocabulary import Vocabulary
from .wording import joined

# By the name of their table in a group of /routes.
_TAXES = {"tariff": "tariff", "export_tax": "export tax"}
_MAIN_CASES = 4
_LARGE_SHARE = 0.2
_SAME_RATE = 1e-9


def _changed_routes(result: Result, tax: str) -> tuple[pd.DataFrame, int] | None:
    """The routes whose rate differs from the start, in the first year in which the rates are furthest from it."""
    with hdf5.open_file(result.stored_file()) as file:
        if f"routes/0/{tax}" not in file:
            return None
        flows = result.flows()
        before = flows["tariff_rate"].to_numpy() * (tax == "tariff")
        regimes, rows = np.unique(file["routes/regime"][()], return_index=True)
        distances = {row: (flows["value"].to_numpy() @ np.abs(file[f"routes/{regime}/{tax}"][()].ravel() - before))
                     for regime, row in zip(regimes, rows)}
        row = max(sorted(distances), key=distances.__getitem__)
        after = file[f"routes/{file['routes/regime'][row]}/{tax}"][()].ravel()
    routes = flows.assign(before=before, after=after)
    return routes[(np.abs(after - before) > _SAME_RATE) & (routes["value"] > 0)], row + 1


def _means(routes: pd.DataFrame, by: str) -> pd.DataFrame:
    weighted = routes.assign(**{rate: routes[rate] * routes["value"] for rate in ("before", "after")})
    sums = weighted.groupby(by)[["value", "before", "after"]].sum()
    return sums.assign(before=sums["before"] / sums["value"], after=sums["after"] / sums["value"])


def _movement(mean: pd.Series) -> str:
    for more in range(4):
        before, after = (f"{round(100 * mean[rate], more + (1 if abs(mean[rate]) >= 0.01 else 2)) + 0.0:g}"
                         .replace("-", "−") for rate in ("before", "after"))
        if before != after:
            break
    return f"from {before}% to {after}%"


def _sentence(routes: pd.DataFrame, subject: str, year: str, words: Vocabulary) -> str:
    if routes.empty or max(np.ptp(routes["before"]), np.ptp(routes["after"])) < _SAME_RATE:
        return ""
    # The main cases are told along the dimension that best tells the new rates apart.
    dimensions = {by: _means(routes, by) for by in ("exporter", "importer", "sector") if by in routes}
    by = max(dimensions, key=lambda by: (round((dimensions[by].eval("value * after ** 2")).sum(), 12),
                                         len(dimensions[by]) > 1))
    means = dimensions[by]
    main = means.loc[(means["value"] * (means["after"] - means["before"]).abs()).nlargest(_MAIN_CASES).index]
    lead = {"exporter": "on sales from", "importer": "on sales to", "sector": "on"}[by]
    name = words.sectors if by == "sector" else words.countries
    cases = [f"{name([code.upper()])} ({_movement(mean)})" for code, mean in main.iterrows()]
    overall = _means(routes.assign(everywhere=0), "everywhere").iloc[0]
    return (f"On the routes where it changes, {subject} goes {_movement(overall)} on average by {year}, weighted by "
            "trade before the policy."
            + f" The changes that weigh most are {lead} {joined(cases)}." * (len(cases) > 1))


def _by_levier(result: Result, tax: str, words: Vocabulary) -> list[str]:
    """One mean over a tariff and the retaliation against it would describe neither, so large leviers stand alone."""
    routes, year = _changed_routes(result, tax) or (pd.DataFrame(), 0)
    if routes.empty:
        return []
    levier = routes["importer" if tax == "tariff" else "exporter"]
    weights = (routes["value"] * (routes["after"] - routes["before"]).abs()).groupby(levier).sum()
    large = weights[weights > _LARGE_SHARE * weights.sum()].sort_values(ascending=False).index
    sets = [*([iso] for iso in large), list(weights.index.difference(large))]
    return [_sentence(routes[levier.isin(codes)], f"the {_TAXES[tax]} of {words.countries([*map(str.upper, codes)])}",
                      result.year_name(year), words) for codes in sets]


def rate_sentences(result: Result, words: Vocabulary) -> list[str]:
    """None for a single rate, which the shock's own sentence gives, or where the routes are not stored."""
    taxes = [tax for tax in _TAXES if any(shock.kind.startswith(tax) for shock in result.outlines)]
    try:
        return list(filter(None, (sentence for tax in taxes for sentence in _by_levier(result, tax, words))))
    except WITHOUT_ROUTES:
        return []
