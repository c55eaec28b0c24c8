"""Codes and keys in words."""

import re

from .country_names import in_a_sentence
from .result import Result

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


def shocks_with_names(result: Result) -> list[str]:
    """The shocks' sentences, with the names of countries and sectors in place of their codes."""
    names = {code: in_a_sentence(name) for code, name in result.names.items() if name}
    for code, name in result.sectors.names.items() if result.sectors else ():
        # A code that is both a country's and a sector's could be either, and stays.
        names[code] = code if code in names else f"“{name}”"
    names.pop("GDP", None)

    def named(sentence: str) -> str:
        heading, colon, text = sentence.partition("': ")
        return heading + colon + re.sub(r"\b[A-Z][A-Z0-9_]+\b", lambda code: names.get(code[0], code[0]), text)

    return [named(sentence) for sentence in result.shocks]
