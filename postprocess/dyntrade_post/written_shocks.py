"""The shocks as the scenario's text gives them. A sweep has no other record of them."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

_SIZE_KEYS = ("cut", "cost", "gravity_effect", "trade_to_gdp", "tariff", "tariff_level", "tariff_total",
              "tariff_at_least", "tariff_at_most", "export_tax", "embargo", "suspend", "autarky", "productivity",
              "productivity_consumption", "productivity_investment", "productivity_intermediates", "population")


@dataclass(frozen=True)
class WrittenShock:
    name: str
    # The key that says what changes, and its value. That is None where a sweep varies it.
    kind: str
    size: Any
    # Codes in capitals, with each group replaced by its members. An empty set means all.
    importers: frozenset[str]
    exporters: frozenset[str]
    countries: frozenset[str]
    sectors: frozenset[str]
    start: int | None
    end: int | None

    @property
    def file(self) -> str:
        """The name of the file that lists the routes, if there is one."""
        return self.size.rpartition("/")[2] if isinstance(self.size, str) and self.kind != "autarky" else ""


def _tables(scenario: str) -> dict[str, dict[str, Any]]:
    """The program writes a key on each line, and the values that matter here are also JSON."""
    tables: dict[str, dict[str, Any]] = {}
    table: dict[str, Any] = {}
    for line in scenario.splitlines():
        if line.startswith("["):
            table = tables.setdefault(line.strip("[]").replace('"', ""), {})
        elif found := re.fullmatch(r'"?([^" ]+)"? = (.*)', line):
            try:
                table[found[1]] = json.loads(found[2])
            except ValueError:
                table[found[1]] = found[2]
    return tables


def _words(value: Any) -> list[str]:
    return [str(word).strip().upper() for word in (value if isinstance(value, list) else str(value).split(","))]


def written_groups(scenario: str) -> dict[str, list[str]]:
    """The user's groups of countries or sectors, by their names as written."""
    return {name: _words(members) for name, members in _tables(scenario).get("groups", {}).items()}


def expanded(words: Iterable[str], groups: dict[str, Sequence[str]]) -> frozenset[str]:
    """The codes that these codes and groups stand for. The names of `groups` are in capitals."""
    codes: set[str] = set()
    for word in words:
        others = {name: members for name, members in groups.items() if name != word}
        codes |= expanded(groups[word], others) if word in groups else {word}
    return frozenset(codes)


def written_shocks(scenario: str, groups: dict[str, Sequence[str]], swept: Sequence[str] = ()) -> list[WrittenShock]:
    tables = _tables(scenario)
    for key in swept:
        path, _, last = key.rpartition(".")
        tables.setdefault(path, {})[last] = None
    shocks = []
    for path, keys in tables.items():
        kind = next((key for key in _SIZE_KEYS if key in keys), None)
        if not re.fullmatch(r"shock\.[^.]+", path) or kind is None or keys[kind] is False:
            continue
        sides = (expanded(_words(keys[key]) if keys.get(key) else [], groups)
                 for key in ("importers", "exporters", "between", "countries", "sectors"))
        importers, exporters, between, countries, sectors = (frozenset() if "ALL" in side else side for side in sides)
        shocks.append(WrittenShock(path.partition(".")[2], kind, keys[kind], importers or between, exporters or between,
                                   countries, sectors, keys.get("start"), keys.get("end")))
    return shocks
