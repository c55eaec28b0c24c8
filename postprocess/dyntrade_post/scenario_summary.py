"""The sentences that open the report on a solved scenario."""

import pandas as pd

from .country_names import in_a_sentence
from .formulas import derive
from .result import Result
from .tables import Column, decimals_for
from .wording import joined, shocks_with_names

_FRICTIONS = {"sourcing": "change suppliers", "capital": "move capital between sectors",
              "labour": "move workers between sectors"}


def world_gain(result: Result) -> float:
    """The dynamic gains, weighted by the countries' spending on consumption before the shock."""
    before = result.initial_steady_state
    spending = before["consumption"] * before["price_consumption"]
    return float((spending * result.welfare["dynamic_gain"]).sum() / spending.sum())


def is_fitted(result: Result) -> bool:
    return result.data in ("paper2017", "paper2017b")


def _per_cent(gain: float, others: pd.Series) -> str:
    decimals = decimals_for(pd.DataFrame([gain]) if abs(gain) > 1e-4 else others.to_frame())
    return Column("", "", decimals=min(decimals, 3 if abs(gain) >= 0.01 else 4)).show(gain).replace("-", "−") + "%"


def _gains(result: Result, focus: list[str]) -> str:
    gains = result.welfare["dynamic_gain"]

    def of(iso: str) -> str:
        return f"{_per_cent(gains[iso], gains)} for {in_a_sentence(result.names[iso]) or iso}"

    counts = f"Of the {len(gains)} countries, {(gains > 1e-6).sum()} gain and {(gains < -1e-6).sum()} lose"
    return (f"For the world as a whole, the dynamic gain is {_per_cent(world_gain(result), gains)} of consumption. "
            + (f"It is {joined([of(iso) for iso in focus])}. " if focus else "")
            + f"{counts}; the range is from {of(gains.idxmin())} to {of(gains.idxmax())}.")


def _transfers(result: Result) -> list[str]:
    """As the program's own note: a gain that rests on the value of a fixed transfer rests on an assumption."""
    if result.decomposition is None:
        return []
    part = derive("notable_transfers", result.decomposition.join(result.welfare))
    driven = part[part > 0].sort_values(ascending=False)
    names = [in_a_sentence(result.names[iso]) for iso in driven.index[:5]]
    names += [f"{len(driven) - 5} more"] if len(driven) > 5 else []
    rule = ("follow each country's own income" if result.parameters.get("deficit_rule") == "own"
            else "are held at fixed shares of world GDP")
    note = (f"Lasting deficits {rule}. The change in what they buy is over half of the "
            f"gain or loss in {joined(names)}. To see the gains without them, set economy.deficits = \"none\".")
    return [note] if names else []


def sentences(result: Result, focus: list[str]) -> list[str]:
    no_sentences = "The shocks are listed under Settings, below." if result.outlines or not result.file else ""
    shocks = shocks_with_names(result) or [no_sentences or "The scenario has no shock."]
    return [*shocks, _gains(result, focus), *_transfers(result)]


def _frictions(result: Result) -> str:
    if not result.sectors:
        return ""
    slow = [words for name, words in _FRICTIONS.items() if result.parameters[f"{name}_friction"]]
    if not slow:
        return " It has no frictions, so its early years are long-run answers."
    others = " In other respects its early years are long-run answers." if len(slow) < len(_FRICTIONS) else ""
    return f" It takes time to {joined(slow)}.{others}"


def model_sentence(result: Result) -> str:
    sectors = len(result.sectors.names) if result.sectors else 1
    return (f"The model is “{result.model}”, with {len(result.names)} countries, "
            f"{sectors} sector{'s' * (sectors > 1)} and {result.horizon} years"
            + (f", on the data {result.data}." if result.data.isidentifier() else ".")
            + (" That economy is fitted to a published table." if is_fitted(result) else "") + _frictions(result))


MEANING = ("A dynamic gain is the lasting rise in consumption that households would value as much as the whole path "
           "after the shock. The world's figure weights the countries by their spending on consumption.")
