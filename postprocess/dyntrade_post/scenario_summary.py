"""The sentences of the report on a solved scenario: the answer, the policy and the caveats."""

from collections.abc import Iterable

from .country_names import in_a_sentence
from .errors import WITHOUT_ROUTES
from .formulas import derive
from .rate_summary import rate_sentences
from .result import Result
from .vocabulary import Vocabulary
from .wording import GROUP_WORDS, capitalised, gain_and_lose, joined, listed, two_digits
from .year_table import in_billions

_FRICTIONS = {"sourcing": "change suppliers", "capital": "move capital between sectors",
              "labour": "move workers between sectors"}
# Gains below this many per cent are the solver's rounding.
_NO_GAIN = 1e-6
_UNION_SIZE = 27

MEANING = ("A gain is the dynamic gain: the lasting rise in consumption per head that households would value as much "
           "as the whole path after the policy. A group's gain weights its members by their spending on consumption.")
NO_INFLATION = ("The model has no inflation: it has no money, and all prices and wages adjust at once. Prices are "
                "therefore relative to wages or to other countries' prices. It has no unemployment either.")


def vocabulary(result: Result) -> Vocabulary:
    return Vocabulary(result.scenario, result.names, result.groups, result.sectors.names if result.sectors else None)


def is_fitted(result: Result) -> bool:
    return result.data in ("paper2017", "paper2017b")


def _name(result: Result, place: str) -> str:
    if place in result.names.index:
        return in_a_sentence(result.names[place]) or place
    return GROUP_WORDS.get(place, f"the group “{result.name_of(place)}”")


def _size(value: float) -> str:
    return two_digits(abs(value), 6) + "%"


def _gain(result: Result, place: str, with_money: bool = False) -> str:
    row = result.gains([place]).iloc[0]
    gain, money = row["dynamic_gain"], row["dynamic_gain_money"]
    if not abs(gain) > _NO_GAIN:
        return f"{_name(result, place)} neither gains nor loses"
    amount = f"{two_digits(abs(money) / 1000)} billion" if abs(money) >= 1000 else f"{two_digits(abs(money))} million"
    worth = f", or ${amount} a year" if with_money and in_billions(result) and money * gain > 0 else ""
    # The table by year has total consumption, which can then move the other way.
    per_head = " per head" * any(shock.kind == "population" for shock in result.outlines)
    return f"{_name(result, place)} {'gains' if gain > 0 else 'loses'} {_size(gain)} of consumption{per_head}{worth}"


def _gdp(result: Result, place: str, years: list[int]) -> str:
    try:
        changes = result.measure("gdp_volume_change", [place], years)[place]
    except WITHOUT_ROUTES:
        return ""
    steps = [("about unchanged" if abs(change) < 5e-3 else f"{_size(change)} {'higher' if change > 0 else 'lower'}")
             + f" in {result.year_name(year - result.first_year + 1)}" for year, change in changes.dropna().items()]
    return f" Its GDP volume is {joined(steps)}." if steps else ""


def _jobs(result: Result, place: str, year: int) -> str:
    if not result.sectors or len(result.sectors.names) < 2:
        return ""
    sectors = result.sector_measures(place, year).dropna(subset="jobs_change").sort_values("jobs_change")
    ends = [f"“{row['name']}” {verb} the most jobs ({_size(row['employment_change'])} of its own)"
            for row, verb, sign in ((sectors.iloc[-1], "gains", 1), (sectors.iloc[0], "loses", -1))
            if sign * row["jobs_change"] > 1e-4]
    return f" By {result.year_name(year - result.first_year + 1)}, {joined(ends)}." if ends else ""


def _everyone(result: Result, with_world: bool) -> str:
    gains = result.welfare["dynamic_gain"]
    winners, losers = gains[gains > _NO_GAIN], -gains[gains < -_NO_GAIN]
    largest = [f"the largest {word} is {_size(sizes.max())}, in {_name(result, sizes.idxmax())}"
               for word, sizes in (("loss", losers), ("gain", winners)) if len(sizes)]
    return (f"{capitalised(_gain(result, 'WORLD', True))}. " * with_world
            + f"Of the {len(gains)} countries, {gain_and_lose(len(winners), len(losers))}."
            + f" {capitalised(', and '.join(largest))}." * bool(largest))


def answer(result: Result, places: list[str], years: list[int]) -> list[str]:
    """A paragraph for each place, with its GDP in those years, and one for all countries."""
    return [f"{capitalised(_gain(result, place, True))}.{_gdp(result, place, years)}"
            + (_jobs(result, place, years[-1]) if place == places[0] else "") for place in places
            ] + [_everyone(result, "WORLD" not in places)]


def short_answer(result: Result, places: list[str]) -> str:
    gains = [_gain(result, place) for place in dict.fromkeys([*places, "WORLD"])]
    return joined([gains[0], *(gain.partition(" of consumption")[0] for gain in gains[1:])]) + "."


def policy(result: Result) -> list[str]:
    words = vocabulary(result)
    no_sentences = "The shocks are listed under Settings, below." if result.outlines or not result.file else ""
    shocks = [words.with_names(sentence) for sentence in result.shocks]
    return (shocks or [no_sentences or "The scenario has no shock."]) + rate_sentences(result, words)


def transfers(result: Result) -> list[str]:
    """As the program's own note: a gain that rests on the value of a fixed transfer rests on an assumption."""
    if result.decomposition is None:
        return []
    part = derive("notable_transfers", result.decomposition.join(result.welfare))
    # The largest economies come first, since a reader is likeliest to quote them.
    driven = result.initial_steady_state["gdp"][part > 0].sort_values(ascending=False)
    names = [_name(result, iso) for iso in driven.index]
    rule = ("follow each country's own income" if result.parameters.get("deficit_rule") == "own"
            else "are held at fixed shares of world GDP")
    note = (f"Lasting trade deficits {rule}. The change in what they buy is over half of the "
            f"gain or loss in {listed(names, 5)}. To see the gains without them, set economy.deficits = \"none\".")
    return [note] if names else []


def missing_volumes(result: Result) -> list[str]:
    try:
        result.measure("gdp_volume_change", years=result.first_year)
    except WITHOUT_ROUTES as reason:
        return [f"GDP volume and the other measures that need the flows by route are left out: {reason}."]
    return []


def later_changes(events: list[int], last_year: int) -> list[str]:
    later = [year for year in events if year > last_year]
    if not later:
        return []
    first = f"{'year ' * (later[0] < 1000)}{later[0]}"
    return [f"The policy changes after the last year shown, first in {first}. The gains count that, and --years shows "
            "more of the paths."]


def partial_union(result: Result, places: Iterable[str]) -> list[str]:
    """Some data lack members of the EU, or hold them within a region."""
    members = result.groups.get("EU", ()) if "EU" in places else ()
    if not 0 < len(members) < _UNION_SIZE:
        return []
    return [f"In these results, the EU is {joined([_name(result, iso) for iso in members])}."]


def fitted_tariffs(scenario: str) -> list[str]:
    is_built_in = 'data = "tariffs2022"' in scenario.splitlines()
    return ["The starting tariffs of tariffs2022 are fitted, not observed. They miss their source's rates on goods by "
            "0.34 points on average, and by far more on some routes."] * is_built_in


def starting_tariffs(result: Result) -> list[str]:
    has_tariffs = any(shock.kind.startswith("tariff") for shock in result.outlines)
    if not has_tariffs or result.initial_steady_state["tariff_revenue"].any():
        return fitted_tariffs(result.scenario)
    return ["The starting economy has no tariffs. A tariff that comes on top of existing ones usually brings a smaller "
            "gain than is shown here."]


def _frictions(result: Result) -> str:
    if not result.sectors:
        return " Only capital takes time to adjust, so for trade its early years are long-run answers."
    slow = [words for name, words in _FRICTIONS.items() if result.parameters[f"{name}_friction"]]
    if not slow:
        return (" It has no frictions: buyers, workers and capital move between suppliers and sectors at once, so its "
                "early years are long-run answers. For a short run, set model.frictions = \"all\".")
    others = " In other respects its early years are long-run answers." if len(slow) < len(_FRICTIONS) else ""
    return f" It takes time to {joined(slow)}.{others}"


def model_sentence(result: Result) -> str:
    sectors = len(result.sectors.names) if result.sectors else 1
    return (f"The model has {len(result.names)} countries, {sectors} sector{'s' * (sectors > 1)} and "
            f"{result.horizon} years, with the settings “{result.model}”"
            + (f" and the data {result.data}." if result.data.isidentifier() else ".")
            + (" That economy is fitted to a published table." if is_fitted(result) else "")
            + (" Countries can borrow from each other." if result.holds_bonds else " Countries cannot borrow.")
            + _frictions(result))
