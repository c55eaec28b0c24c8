"""Summaries across the draws of a sweep. Tables are draws by keys, or draws by countries or statistics."""

import numpy as np
import pandas as pd

PERCENTILES = {"p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}
# With fewer draws for each key, the fit below would explain noise.
FEWEST_DRAWS_PER_KEY = 10
# The solver leaves errors of up to about this size.
_ROUNDING = 1e-7


def percentiles(values: pd.DataFrame) -> pd.DataFrame:
    """A row for each column of `values`, from the draws that have a result."""
    table = values.quantile(list(PERCENTILES.values())).set_axis(list(PERCENTILES)).T
    return table.assign(draws=values.count(), above_zero=100 * (values > _ROUNDING).sum() / values.count())


def variance_shares(draws: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """For each column of `values`, the per cent of its variance that each key explains alone.

    This estimates Sobol's first-order indices by a regression on one curve for each key: a line in the key's value plus
    a cubic in its rank. What is left of 100 comes from keys acting together. NaN where there are too few draws, or the
    value does not vary.
    """
    ranks = 2 * draws.rank(pct=True) - 1
    terms = np.stack([(draws - draws.mean()) / draws.std(), ranks, ranks ** 2, ranks ** 3], axis=2)
    shares = np.full((len(values.columns), len(draws.columns)), np.nan)
    for row, column in enumerate(values.to_numpy(float).T):
        known = np.isfinite(column)
        if known.sum() < FEWEST_DRAWS_PER_KEY * len(draws.columns) or column[known].std() < _ROUNDING:
            continue
        x, y = np.nan_to_num(terms[known] - terms[known].mean(axis=0)), column[known] - column[known].mean()
        fit = np.linalg.lstsq(x.reshape(len(y), -1), y, rcond=None)[0].reshape(x.shape[1:])
        shares[row] = np.minimum(100, 100 * (x * fit).sum(axis=2).var(axis=0) / y.var())
    return pd.DataFrame(shares, index=values.columns, columns=draws.columns)
