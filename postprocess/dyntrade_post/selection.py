"""Which results, countries and years the figures show."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from .country_names import country_advice
from .errors import InputError, NotApplicable
from .plotting import COLOURS, country_label
from .result import Result
from .shocks import shortest_lists

PAPER_COUNTRIES = ("USA", "GRC", "BLZ")
# A shock that lists more countries than this is not about any one of them.
_LONGEST_LIST = 8
_FEWEST_SHOWN, _MOST_SHOWN = 4, 6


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


def _named(lists: Mapping[str, int], sizes: pd.Series) -> list[str]:
    named = [iso for iso in sizes.index if lists.get(iso, _LONGEST_LIST + 1) <= _LONGEST_LIST]
    return sorted(named, key=lambda iso: (lists[iso], -sizes[iso]))


def focus_countries(gains: pd.DataFrame, lists: Mapping[str, int], largest: str | None = None) -> list[str]:
    """The countries that the shocks name, and then those that they move most in any column of `gains`.

    `lists` holds the length of the shortest list that names a country. `largest` is shown where none is named.
    """
    sizes = gains.abs().max(axis=1).fillna(0)
    first = _named(lists, sizes)[:_MOST_SHOWN] or ([largest] if largest else [])
    most_moved = sizes.drop(first).sort_values(ascending=False, kind="stable").index
    return [*first, *most_moved[:max(0, _FEWEST_SHOWN - len(first))]]


def extremes(values: pd.Series, most: int, always: Sequence[str] = ()) -> list[str]:
    """`always`, and up to `most` in all of the highest and the lowest, from the highest down."""
    from_an_end = pd.concat([values.rank(method="first"), values.rank(method="first", ascending=False)], axis=1)
    by_rank = from_an_end.min(axis=1).sort_values(kind="stable").index
    kept = list(dict.fromkeys([*(name for name in always if name in values.index), *by_rank]))[:max(most, len(always))]
    return list(values[kept].sort_values(ascending=False).index)


def is_papers_experiment(result: Result) -> bool:
    """One lasting cut in the costs of all routes, from the first year, in the one-sector model."""
    return not result.sectors and [(shock.kind, shock.start, shock.end, any(shock.sides)) for shock in result.outlines
                                   ] == [("cut", result.first_year, None, False)]


def _labels(results: Sequence[Result], names: Sequence[str]) -> list[str]:
    """The names given, or else the shortest that tell the results apart."""
    if names:
        if len(set(names)) != len(names) or len(names) != len(results):
            raise InputError(f"--names: give {len(results)} different names, one for each scenario")
        return list(names)
    in_files = [result.source.suffix == ".h5" for result in results]
    folders = [result.source.resolve().parent.name if in_file else result.source.name
               for result, in_file in zip(results, in_files)]
    # The model names a scenario only where the shocks do not differ too.
    same_shocks = all((result.shocks, result.outlines) == (results[0].shocks, results[0].outlines)
                      or not (result.shocks and results[0].shocks) for result in results)
    choices = ([result.model for result in results] if same_shocks else folders, folders,
               [result.source.stem for result in results], [str(result.source) for result in results])
    for labels in choices:
        if len(set(labels)) == len(labels):
            return labels
    if all(in_files) and not any(result.file is None for result in results):
        raise InputError("the same results are named twice; name each once")
    return [f"scenario {number}" for number in range(1, len(results) + 1)]


def _years_of_interest(results: Sequence[Result]) -> int:
    """The number of years until capital and consumption have nearly stopped moving.

    Shocks that end would be squeezed into a corner by the slow return, so twenty years after them are enough.
    """
    ends = [result.last_year_of_shocks for result in results]
    if None not in ends:
        return -10 * (-(max(filter(None, ends)) - results[0].first_year + 21) // 10)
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
    # Empty for each figure's own choice.
    asked_countries: list[str]
    last_year: int
    # Heads every figure.
    economy: str = ""
    # By country: capital_per_head and investment_rate in the data.
    observations: pd.DataFrame | None = None

    @classmethod
    def of(cls, results: Sequence[Result], countries: Sequence[str] = (), years: int | None = None, economy: str = "",
           observations: pd.DataFrame | None = None, names: Sequence[str] = ()) -> "Selection":
        codes = list(results[0].names.index)
        for other in results[1:]:
            if set(other.names.index) != set(codes):
                raise InputError(f"{results[0].source} and {other.source} have different countries; "
                                 "post-process them one at a time")
        return cls(dict(zip(_labels(results, names), results)), choose_countries(results[0].names, countries),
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

    def gains(self) -> pd.DataFrame:
        """Dynamic gains, as countries by scenarios."""
        return pd.DataFrame({label: result.welfare["dynamic_gain"] for label, result in self.results.items()},
                            index=self.first.names.index)

    def _shortest_lists(self) -> dict[str, int]:
        return shortest_lists([shock for result in self.results.values() for shock in result.outlines])

    def named_countries(self) -> list[str]:
        return _named(self._shortest_lists(), self.gains().abs().max(axis=1))

    def focus(self) -> list[str]:
        """The countries that the report is about."""
        return self.asked_countries or focus_countries(self.gains(), self._shortest_lists(),
                                                       self.first.initial_steady_state["gdp"].idxmax())

    def most_moved(self, more: int) -> list[str]:
        """The focus and that many more of the countries that any scenario moves most, by their mean gain."""
        gains = self.gains()
        others = gains.abs().max(axis=1).drop(self.focus()).nlargest(more).index
        return list(gains.loc[[*self.focus(), *others]].mean(axis=1).sort_values(ascending=False).index)

    def countries(self, *in_paper: str) -> list[str]:
        """For one of the paper's figures, which shows `in_paper` or else all three of its countries."""
        has_them = set(PAPER_COUNTRIES) <= set(self.first.names.index)
        if has_them and not self.asked_countries and all(map(is_papers_experiment, self.results.values())):
            return list(in_paper or PAPER_COUNTRIES)
        return self.focus()

    def country_labels(self, codes: Iterable[str]) -> list[str]:
        return [country_label(self.first.names, iso) for iso in codes]

    def panel_title(self, label: str) -> str:
        """For a figure with a panel for each scenario."""
        return label if len(self.results) > 1 else ""

    def title(self, subject: str, model: str = "") -> str:
        context = "; ".join(filter(None, [model, self.economy]))
        separator = "\n" if self.economy else " "
        return f"{subject}{separator}({context})" if context else subject
