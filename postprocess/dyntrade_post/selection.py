"""Which results, countries and years the figures show."""

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from .country_names import country_advice
from .errors import InputError, NotApplicable
from .plotting import COLOURS, country_label
from .result import Result
from .shocks import LONGEST_LIST, shortest_lists

PAPER_COUNTRIES = ("USA", "GRC", "BLZ")
YEARS_SHOWN = 20
_FEWEST_SHOWN, _MOST_SHOWN = 4, 6
_MOST_SUBJECTS = 3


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


def choose_countries(names: pd.Series, asked: Sequence[str], groups: Collection[str] = ()) -> list[str]:
    """`names` holds the countries' names by their codes. Any of `groups` may be asked for too."""
    def advice(word: str) -> str:
        return country_advice(word, names.to_dict()) + (f" (the groups are {', '.join(groups)})" if groups else "")

    return choose("--countries", [*groups, *names.index], asked, advice)


def _named(lists: Mapping[str, int], sizes: pd.Series) -> list[str]:
    named = [iso for iso in sizes.index if lists.get(iso, LONGEST_LIST + 1) <= LONGEST_LIST]
    return sorted(named, key=lambda iso: (lists[iso], -sizes[iso]))


def subjects(focus: list[str], lists: Mapping[str, int]) -> list[str]:
    """The first few of `focus` that the shocks name. A report's answer is about these."""
    return [place for place in focus if lists.get(place, LONGEST_LIST + 1) <= LONGEST_LIST][:_MOST_SUBJECTS]


def focus_countries(gains: pd.DataFrame, lists: Mapping[str, int], gdp: pd.Series | None = None) -> list[str]:
    """The places that the shocks name, and then those that they move most in any column of `gains`.

    `lists` holds the length of the shortest list that names a place. With the places' `gdp`, those that are named
    alike come in the order of their gain or loss in money, and the largest economy is shown where none is named.
    """
    sizes = gains.abs().max(axis=1).fillna(0)
    first = _named(lists, sizes) if gdp is None else _named(lists, sizes * gdp) or [gdp.idxmax()]
    first = first[:_MOST_SHOWN]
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


def _default_years(results: Sequence[Result]) -> int:
    """Twenty, or enough to show a policy that only starts after them."""
    starts = [shock.start - result.first_year + 1 for result in results for shock in result.outlines]
    return YEARS_SHOWN if min(starts, default=1) < YEARS_SHOWN else min(starts) - 1 + YEARS_SHOWN


def _last_year(results: Sequence[Result], asked: int | None, by_default: int) -> int:
    first = results[0].first_year
    for other in results[1:]:
        if other.first_year != first:
            raise InputError(f"{results[0].source} starts in {results[0].year_name(1)} and {other.source} in "
                             f"{other.year_name(1)}; solve both with the same economy.first_year")
    if asked is not None and asked < first:
        raise InputError(f"--years: these results use calendar years from {first}; "
                         f"for their first {asked} years, write --years {first + asked - 1}")
    return min(asked or first - 1 + by_default, *(first - 1 + result.horizon for result in results))


def _shared_groups(results: Sequence[Result]) -> dict[str, tuple[str, ...]]:
    return {name: members for name, members in results[0].groups.items()
            if all(set(other.groups.get(name, ())) == set(members) for other in results)}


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
    asked_year: int | None = None

    @classmethod
    def of(cls, results: Sequence[Result], countries: Sequence[str] = (), years: int | None = None, economy: str = "",
           observations: pd.DataFrame | None = None, names: Sequence[str] = ()) -> "Selection":
        codes = list(results[0].names.index)
        for other in results[1:]:
            if set(other.names.index) != set(codes):
                raise InputError(f"{results[0].source} and {other.source} have different countries; "
                                 "post-process them one at a time")
        groups = _shared_groups(results)
        return cls(dict(zip(_labels(results, names), results)), choose_countries(results[0].names, countries, groups),
                   _last_year(results, years, _default_years(results)), economy, observations, years)

    def for_paper(self) -> "Selection":
        """The paper's figures follow the transition until it settles."""
        results = list(self.results.values())
        return replace(self, last_year=_last_year(results, self.asked_year, _years_of_interest(results)))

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

    def gains(self, groups: Iterable[str] = ()) -> pd.DataFrame:
        """Dynamic gains, as places by scenarios: all countries, and then any groups among `groups`."""
        countries = list(self.first.names.index)
        added = [place for place in groups if place not in countries]

        def of(result: Result) -> pd.Series:
            gains = result.welfare["dynamic_gain"]
            return pd.concat([gains, result.gains(added)["dynamic_gain"]]) if added else gains

        return pd.DataFrame({label: of(result) for label, result in self.results.items()},
                            index=pd.Index([*countries, *added], name="iso"))

    @cached_property
    def _shortest_lists(self) -> dict[str, int]:
        return shortest_lists([side for result in self.results.values() for shock in result.outlines
                               for side in shock.sides], _shared_groups(list(self.results.values())))

    @cached_property
    def _focus(self) -> list[str]:
        named = [place for place, length in self._shortest_lists.items() if length <= LONGEST_LIST]
        gains, gdp = self.gains(sorted(named)), self.first.initial_steady_state["gdp"]
        # A group ranks as its average member, or it would always come before the country that it deals with.
        gdp = pd.Series({place: gdp[list(self.first.members(place))].mean() for place in gains.index})
        return self.asked_countries or focus_countries(gains, self._shortest_lists, gdp)

    def named_countries(self) -> list[str]:
        return _named(self._shortest_lists, self.gains().abs().max(axis=1))

    def focus(self) -> list[str]:
        """The countries and groups that the figures show."""
        return list(self._focus)

    def subjects(self) -> list[str]:
        """Those that the answer and the table by year are about."""
        return self.asked_countries or subjects(self.focus(), self._shortest_lists) or ["WORLD", self.focus()[0]]

    def events(self) -> list[int]:
        """The years in which a shock starts, and the last years with and first years without one that ends."""
        shocks = [shock for result in self.results.values() for shock in result.outlines]
        return sorted({*(shock.start for shock in shocks),
                       *(shock.end + after for shock in shocks if shock.end for after in (0, 1))})

    def changes(self) -> list[int]:
        """The years within the horizon in which a shock starts, or is first out of force."""
        return sorted({year for result in self.results.values() for shock in result.outlines
                       for year in (shock.start, shock.end and shock.end + 1)
                       if year and year < result.first_year + result.horizon})

    def key_years(self) -> list[int]:
        """For the answer: the policy's first year, and its tenth or, if it ends sooner, its last."""
        start = min(self.events(), default=self.first.first_year)
        ends = [result.last_year_of_shocks for result in self.results.values()]
        end = start + 9 if None in ends else min(start + 9, max(filter(None, ends)))
        return sorted({min(year, self.last_year) for year in (start, end)})

    def most_moved(self, more: int) -> list[str]:
        """The focus and that many more of the countries that any scenario moves most, by their mean gain."""
        gains = self.gains(self.focus())
        others = gains.abs().max(axis=1).drop(self.focus()).nlargest(more).index
        return list(gains.loc[[*self.focus(), *others]].mean(axis=1).sort_values(ascending=False).index)

    def countries(self, *in_paper: str) -> list[str]:
        """For one of the paper's figures, which shows `in_paper` or else all three of its countries."""
        has_them = set(PAPER_COUNTRIES) <= set(self.first.names.index)
        if has_them and not self.asked_countries and all(map(is_papers_experiment, self.results.values())):
            return list(in_paper or PAPER_COUNTRIES)
        if countries := [place for place in self.focus() if place in self.first.names.index]:
            return countries
        raise NotApplicable("the paper's figures are about single countries; add one to --countries")

    def country_labels(self, places: Iterable[str]) -> list[str]:
        return [country_label(pd.Series({place: self.first.name_of(place)}), place) for place in places]

    def panel_title(self, label: str) -> str:
        """For a figure with a panel for each scenario."""
        return label if len(self.results) > 1 else ""

    def title(self, subject: str, model: str = "") -> str:
        context = "; ".join(filter(None, [model, self.economy]))
        separator = "\n" if self.economy else " "
        return f"{subject}{separator}({context})" if context else subject
