"""Codes and keys in words."""

import math
import re

GROUP_WORDS = {"EU": "the EU", "WORLD": "the world as a whole"}
# By the last part of a shock's key. All but gravity_effect are shares, and are shown in per cent.
_SHOCK_SIZES = {
    "cut": "cut in trade costs", "cost": "rise in trade costs", "tariff": "tariff", "tariff_level": "tariff level",
    "tariff_total": "total tariff", "tariff_at_least": "floor on the tariff", "tariff_at_most": "ceiling on the tariff",
    "productivity": "rise in productivity", "population": "rise in population",
    "productivity_consumption": "productivity in consumption", "productivity_investment": "productivity in investment",
    "productivity_intermediates": "productivity in traded goods", "gravity_effect": "gravity coefficient",
    "export_tax": "export tax",
}
_POLICIES = ("cut", "cost", "tariff", "tariff_level", "tariff_total", "tariff_at_least", "tariff_at_most",
             "gravity_effect", "export_tax")
_SHOCK_TIMING = {"phase_in": "years of phase-in", "start": "first year", "end": "last year",
                 "announced": "year announced", "suspend": "shocks suspended by", "embargo": "embargo",
                 "trade_to_gdp": "world trade in % of GDP"}
_PARAMETERS = {
    "model.theta": "trade elasticity θ", "model.theta_scale": "multiple of the trade elasticities",
    "model.preset": "model", "solver.horizon": "horizon in years",
}
# The business-cycle models give some of these letters other meanings.
_DYNAMIC_PARAMETERS = {
    "model.sigma": "intertemporal elasticity σ", "model.beta": "discount factor β", "model.alpha": "capital share α",
    "model.delta": "depreciation rate δ", "model.mu": "ease of adjusting capital μ",
    "model.eta": "elasticity between varieties η", "model.nu_c": "value added in consumption",
    "model.nu_x": "value added in investment", "model.nu_m": "value added in intermediates",
    "model.switching": "share of purchases that may switch ζ", "model.short_run_theta": "short-run trade elasticity ε",
    "model.labour_turnover": "turnover of workers λ", "model.labour_mu": "ease of hiring μL",
    "model.elasticity.inputs": "elasticity among inputs", "model.elasticity.final": "elasticity among final goods",
    "model.elasticity.value_added": "elasticity between value added and inputs",
}
# Each is followed by a sector's code.
_SECTOR_PARAMETERS = {"model.sector_theta": "trade elasticity of", "model.resource_share": "resource share of",
                      "model.sector_switching": "share of purchases that may switch in"}


def _shock_part(key: str) -> str:
    parts = key.split(".")
    return parts[2] if len(parts) == 3 and parts[0] == "shock" else ""


def is_share(key: str) -> bool:
    return _shock_part(key) in _SHOCK_SIZES and _shock_part(key) != "gravity_effect"


def is_policy_size(key: str) -> bool:
    return _shock_part(key) in _POLICIES


def key_words(key: str, dynamic_model: bool) -> str:
    """Such as "trade elasticity θ", or "tariff “war”" for shock.war.tariff."""
    if meaning := {**_SHOCK_SIZES, **_SHOCK_TIMING}.get(_shock_part(key)):
        return f"{meaning} “{key.split('.')[1].replace('_', ' ')}”"
    table, _, sector = key.rpartition(".")
    if table in _SECTOR_PARAMETERS:
        return f"{_SECTOR_PARAMETERS[table]} {sector}"
    known = {**_PARAMETERS, **_DYNAMIC_PARAMETERS} if dynamic_model else _PARAMETERS
    return known.get(key) or re.sub(r"[._]", " ", re.sub(r"^(model|economy|shock)\.", "", key))


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def joined(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def two_digits(value: float, most_decimals: int = 4) -> str:
    """Two significant digits, and all the whole ones. A number that `most_decimals` would hide is "0"."""
    if not math.isfinite(value):
        return ""
    if round(value, most_decimals) == 0:
        return "0"
    # Rounding comes first, since it takes 0.0996 to 0.10.
    decimals = 1 - math.floor(math.log10(abs(float(f"{value:.1e}"))))
    return f"{value:,.{min(max(decimals, 0), most_decimals)}f}".replace("-", "−")


def gain_and_lose(winners: int, losers: int) -> str:
    return f"{winners or 'none'} gain{'s' * (winners < 2)} and {losers or 'none'} lose{'s' * (losers < 2)}"


def listed(items: list[str], most: int) -> str:
    """Such as "a, b and 5 more"."""
    return joined(items if len(items) <= most + 1 else [*items[:most], f"{len(items) - most} more"])
