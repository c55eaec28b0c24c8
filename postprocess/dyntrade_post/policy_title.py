"""A title that says what a scenario's policy is."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from .vocabulary import Vocabulary
from .wording import capitalised
from .written_shocks import WrittenShock

_MOST_PARTS = 2
# By a shock's key: its words with one size, with sizes above zero, with sizes below zero, and with any others.
_TARIFFS = ("higher tariffs", "lower tariffs", "new tariffs")
_COSTS = ("higher trade costs", "lower trade costs", "a change in trade costs")
_OPENING = ("lower trade costs", "higher trade costs", "a change in trade costs")
_PRODUCTIVITY = ("higher productivity", "lower productivity", "a change in productivity")
_WORDS = {
    "tariff": ("an added tariff of {}", *_TARIFFS),
    "tariff_level": ("a tariff of {}", *["new tariffs"] * 3),
    "tariff_total": ("a tariff of {}", *["new tariffs"] * 3),
    "tariff_at_least": ("a tariff of at least {}", *["a floor under tariffs"] * 3),
    "tariff_at_most": ("a tariff of at most {}", *["a ceiling on tariffs"] * 3),
    "export_tax": ("an export tax of {}", "export taxes", "export subsidies", "export taxes"),
    "cost": ("a rise of {} in trade costs", *_COSTS),
    "cut": ("a cut of {} in trade costs", *_OPENING),
    "gravity_effect": (_OPENING[0], *_OPENING),
    "trade_to_gdp": (_OPENING[2],) * 4,
    "embargo": ("an embargo",) * 4,
    "suspend": ("a pause in the policy",) * 4,
    "autarky": ("a stop to trade",) * 4,
    "productivity": ("a rise of {} in productivity", *_PRODUCTIVITY),
    "population": ("a rise of {} in population", "a larger population", "a smaller population",
                   "a change in population"),
}
_TAXES = ("tariff", "export_tax", "embargo")


def _what(shocks: list[WrittenShock]) -> str:
    kind = shocks[0].kind
    one, rising, falling, other = _WORDS.get(kind) or _WORDS["productivity"]
    sizes = {shock.size if type(shock.size) in (int, float) else None for shock in shocks}
    if None in sizes:
        return other
    size = min(filter(None, sizes), default=0)
    if sizes == {0} and kind in ("tariff_level", "tariff_total"):
        return "no tariffs"
    # Two additions on one route add up, so only a shock on its own can be named by its size.
    if len(shocks) == 1 and size > 0 and kind in _WORDS:
        return one.format(f"{100 * size:.4g}%" if size < 100 else f"{100 * size:,.0f}%")
    return rising if size > 0 else falling if size < 0 and max(filter(None, sizes)) < 0 else other


def _either(one: frozenset[str], other: frozenset[str]) -> frozenset[str]:
    return one | other if one and other else frozenset()


def _merged(parts: list[tuple[WrittenShock, list[WrittenShock]]], key: Callable[[WrittenShock], object]
            ) -> list[tuple[WrittenShock, list[WrittenShock]]]:
    """Each part is the routes that some shocks cover together, and those shocks. Parts with the same key become one.

    A file lists its own routes, and two blocs are not one, so these stay apart.
    """
    merged: dict[object, tuple[WrittenShock, list[WrittenShock]]] = {}
    for reach, shocks in parts:
        name = reach.name if reach.file or reach.size == "bloc" else (reach.kind, key(reach))
        if name in merged:
            earlier, others = merged[name]
            reach = replace(earlier, **{side: _either(getattr(earlier, side), getattr(reach, side))
                                        for side in ("importers", "exporters", "countries", "sectors")})
            shocks = others + shocks
        merged[name] = (reach, shocks)
    return list(merged.values())


def _where(reach: WrittenShock, both_ways: bool, words: Vocabulary) -> str:
    sectors = words.sectors(reach.sectors, 2)
    importers, exporters = (None if words.is_everyone(side) else words.countries(side)
                            for side in (reach.importers, reach.exporters))
    if reach.file:
        return f" from the file {reach.file}"
    if reach.kind == "autarky":
        closed = words.countries(reach.countries)
        return f" between the bloc of {closed} and all others" if reach.size == "bloc" else f" with {closed}"
    if reach.kind.startswith(("productivity", "population")):
        return f" in {sectors}" * bool(sectors) + f" in {words.countries(reach.countries)}"
    on = " on " if reach.kind.startswith(_TAXES) else " for "
    if both_ways or (importers and reach.importers == reach.exporters):
        ends = f"within {importers}" if importers == "the EU" else f"between {importers}"
        if both_ways:
            # With a list at either end, "and" would not show where the first end stops.
            lists = " and " in f"{importers} {exporters}"
            ends = f"of {importers} with {exporters}" if lists else f"between {importers} and {exporters}"
        return f"{on}trade{f' in {sectors}' * bool(sectors)} {ends}"
    if importers and exporters:
        return f"{on}{sectors or 'sales'} from {exporters} to {importers}"
    if importers or exporters:
        flow, side = ("imports", f"into {importers}") if importers else ("exports", f"from {exporters}")
        return f"{on}{flow}{f' of {sectors}' * bool(sectors)} {side}"
    # A pause reaches only as far as the shocks that it suspends.
    return f"{on}{sectors}" * bool(sectors) + " worldwide" * (reach.kind != "suspend")


def policy_title(words: Vocabulary) -> str:
    """Empty where the scenario has no shock."""
    shocks = [shock for shock in words.shocks if shock.size != 0 or shock.kind.startswith("tariff_")]
    parts = [(shock, [shock]) for shock in shocks]
    parts = _merged(parts, lambda reach: (reach.importers, reach.exporters, reach.countries))
    parts = _merged(parts, lambda reach: (reach.importers, reach.countries, reach.sectors))
    parts = _merged(parts, lambda reach: (reach.exporters, reach.countries, reach.sectors))
    mirrors = {first: second for (first, (one, _)), (second, (other, _)) in itertools.combinations(enumerate(parts), 2)
               if not (one.file or other.file or words.is_everyone(one.importers) or words.is_everyone(one.exporters))
               and (one.kind, one.importers, one.exporters, one.sectors)
               == (other.kind, other.exporters, other.importers, other.sectors)}
    phrases, last_what = [], ""
    for number, (reach, together) in enumerate(parts):
        if number not in mirrors.values():
            what = _what(together + (parts[mirrors[number]][1] if number in mirrors else []))
            phrases.append((what * (what != last_what) + _where(reach, number in mirrors, words)).strip())
            last_what = what
    more = len(phrases) - _MOST_PARTS
    title = ", and ".join(phrases[:_MOST_PARTS]) + (f", with {more} more change{'s' * (more > 1)}" if more > 0 else "")
    # Only years that all the shocks share describe the policy, and a file may have years of its own.
    spans = {(shock.start or 0, 0 if shock.file else shock.end or 0) for shock in shocks}
    if len(spans) == 1 and all(span := spans.pop()):
        first, last = (str(year) if year > 1000 else f"year {year}" for year in span)
        title += f", in {first}" if first == last else f", from {first} to {last}"
    return capitalised(title)
