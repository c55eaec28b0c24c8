"""Which results, countries and years the figures show."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from .errors import InputError, NotApplicable
from .plotting import COLOURS
from .result import Result

PAPER_COUNTRIES = ("USA", "GRC", "BLZ")


def nearest(word: str, known: Sequence[str]) -> str:
    """The mend for an unknown word."""
    by_upper = {name.upper(): name for name in known}
    close = difflib.get_close_matches(word.upper(), by_upper, n=3) if len(known) > 12 else []
    if close:
        return f"did you mean {' or '.join(by_upper[name] for name in close)}?"
    return "use one of " + ", ".join(known) if known else "there is none to choose from"


def choose(option: str, known: Sequence[str], asked: Sequence[str]) -> list[str]:
    """The names asked for, in any letter case, as the results spell them."""
    spellings = {**{name.upper(): name for name in known}, **{name: name for name in known}}
    chosen = []
    for word in asked:
        name = spellings.get(word, spellings.get(word.upper()))
        if name is None:
            raise InputError(f"{option}: the results have no '{word}'; {nearest(word, known)}")
        if name not in chosen:
            chosen.append(name)
    if len(chosen) > len(COLOURS):
        raise InputError(f"{option}: a figure cannot tell {len(chosen)} apart; name at most {len(COLOURS)}")
    return chosen


def default_countries(gains: pd.Series) -> list[str]:
    """The paper's three, or else those that gain least, typically and most."""
    if set(PAPER_COUNTRIES) <= set(gains.index):
        return list(PAPER_COUNTRIES)
    ranked = gains.sort_values(kind="stable").index
    return list(dict.fromkeys(ranked[[0, len(ranked) // 2, -1]]))


def _labels(results: Sequence[Result]) -> list[str]:
    """The shortest names that tell the results apart."""
    choices = ([result.model for result in results], [result.source.resolve().parent.name for result in results],
               [result.source.stem for result in results], [str(result.source) for result in results])
    for labels in choices:
        if len(set(labels)) == len(labels):
            return labels
    raise InputError("the same results are named twice; name each once")


def _years_of_interest(results: Sequence[Result]) -> int:
    """Until capital and consumption have nearly stopped moving."""
    last = 30
    for result in results:
        for variable in ("capital", "consumption"):
            path = result.relative_per_head(variable)
            gap = (path - path.iloc[-1]).abs().max(axis=1)
            last = max([last, *gap.index[gap > max(0.05 * gap.max(), 1e-7)]])
    return -10 * (-last // 10)


@dataclass(frozen=True)
class Selection:
    # By label.
    results: dict[str, Result]
    # Empty for the paper's choice in each figure.
    asked_countries: list[str]
    last_year: int
    # Heads every figure.
    economy: str = ""
    # By country: capital_per_head and investment_rate in the data.
    observations: pd.DataFrame | None = None

    @classmethod
    def of(cls, results: Sequence[Result], countries: Sequence[str] = (), years: int | None = None, economy: str = "",
           observations: pd.DataFrame | None = None) -> "Selection":
        codes = list(results[0].names.index)
        for other in results[1:]:
            if set(other.names.index) != set(codes):
                raise InputError(f"{results[0].source} and {other.source} have different countries; "
                                 "post-process them one at a time")
        last_year = min(years or _years_of_interest(results), *(result.horizon for result in results))
        return cls(dict(zip(_labels(results), results)), choose("--countries", codes, countries), last_year,
                   economy, observations)

    def preferring(self, *models: str) -> dict[str, Result]:
        """The results of these models where each is there once, and otherwise all."""
        if all(model in self.results for model in models):
            return {model: self.results[model] for model in models}
        return self.results

    def one(self, model: str) -> tuple[str, Result]:
        return next(iter(self.preferring(model).items()))

    def one_with_bonds(self) -> tuple[str, Result]:
        for label, result in self.preferring("imbalances").items():
            if result.holds_bonds:
                return label, result
        raise NotApplicable("it needs a model with trade imbalances, such as the preset imbalances")

    def countries(self, *in_paper: str) -> list[str]:
        if self.asked_countries:
            return self.asked_countries
        chosen = default_countries(next(iter(self.results.values())).welfare["dynamic_gain"])
        return list(in_paper) if in_paper and chosen == list(PAPER_COUNTRIES) else chosen

    def title(self, subject: str, model: str = "") -> str:
        context = "; ".join(filter(None, [model, self.economy]))
        separator = "\n" if self.economy else " "
        return f"{subject}{separator}({context})" if context else subject
