"""Which results, countries and years the figures show."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from .country_names import country_advice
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


def choose(option: str, known: Sequence[str], asked: Sequence[str],
           advice: Callable[[str], str] | None = None) -> list[str]:
    """The names asked for, in any letter case, as the results spell them. `advice` answers an unknown one."""
    spellings = {**{name.upper(): name for name in known}, **{name: name for name in known}}
    chosen = []
    for word in asked:
        name = spellings.get(word, spellings.get(word.upper()))
        if name is None:
            hint = advice(word) if advice else nearest(word, known)
            raise InputError(f"{option}: the results have no '{word}'; {hint}")
        if name not in chosen:
            chosen.append(name)
    if len(chosen) > len(COLOURS):
        raise InputError(f"{option}: a figure cannot tell {len(chosen)} apart; name at most {len(COLOURS)}")
    return chosen


def choose_countries(names: pd.Series, asked: Sequence[str]) -> list[str]:
    """`names` holds the countries' names by their codes."""
    return choose("--countries", list(names.index), asked, lambda word: country_advice(word, names.to_dict()))


def default_countries(gains: pd.Series) -> list[str]:
    """The paper's three, or else those that gain least, typically and most."""
    if gains.notna().any():
        gains = gains.dropna()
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
    """The number of years until capital and consumption have nearly stopped moving."""
    last = 30
    for result in results:
        for variable in ("capital", "consumption"):
            path = result.relative_per_head(variable)
            gap = (path - path.iloc[-1]).abs().max(axis=1)
            last = max([last, *(gap.index[gap > max(0.05 * gap.max(), 1e-7)] - result.first_year + 1)])
    return -10 * (-last // 10)


def _last_year(results: Sequence[Result], asked: int | None) -> int:
    first = results[0].first_year
    for other in results[1:]:
        if other.first_year != first:
            raise InputError(f"{results[0].source} starts in {results[0].year_name(1)} and {other.source} in "
                             f"{other.year_name(1)}; solve both with the same economy.first_year")
    if asked is not None and asked < first:
        raise InputError(f"--years: these results use calendar years from {first}; "
                         f"for their first {asked} years, write --years {first + asked - 1}")
    return min(asked or first - 1 + _years_of_interest(results), *(first - 1 + result.horizon for result in results))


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
        return cls(dict(zip(_labels(results), results)), choose_countries(results[0].names, countries),
                   _last_year(results, years), economy, observations)

    @property
    def first(self) -> Result:
        """The results share their countries and their first year."""
        return next(iter(self.results.values()))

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
        chosen = default_countries(self.first.welfare["dynamic_gain"])
        return list(in_paper) if in_paper and chosen == list(PAPER_COUNTRIES) else chosen

    def title(self, subject: str, model: str = "") -> str:
        context = "; ".join(filter(None, [model, self.economy]))
        separator = "\n" if self.economy else " "
        return f"{subject}{separator}({context})" if context else subject
