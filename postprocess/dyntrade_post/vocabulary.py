"""Sets of countries and sectors in words, such as "the EU, Canada and Mexico" or "all goods"."""

import re
from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from .country_names import in_a_sentence
from .wording import joined
from .written_shocks import WrittenShock, expanded, written_groups, written_shocks

# As in the program: the built-in sectors that are goods, and the two that are not.
_GOODS = ("A01 A02 A03 B05 B06 B07 B08 C10T12 C13T15 C16 C17_18 C19 C20 C21 C22 C23 C24A C24B C25 C26 C27 C28 C29 C301 "
          "C302T309 C31T33").split()
_SERVICES = ["B09", "SERV"]
_MOST_NAMED = 5


class Vocabulary:
    """What one scenario calls its countries, sectors and groups, and its shocks in those terms."""

    def __init__(self, scenario: str, countries: pd.Series, groups: Mapping[str, Sequence[str]],
                 sectors: pd.Series | None = None, swept: Sequence[str] = ()) -> None:
        """`countries` and `sectors` hold names by codes, and `groups` the members of the groups of countries."""
        self._countries = {iso.upper(): in_a_sentence(name) or iso for iso, name in countries.items()}
        self._sectors = {} if sectors is None else {code.upper(): name or code for code, name in sectors.items()}
        own = written_groups(scenario)
        members: dict[str, Sequence[str]] = {name.upper(): [iso.upper() for iso in codes]
                                             for name, codes in groups.items()}
        self._builtin_sectors = {}
        if set(self._sectors) <= {*_GOODS, *_SERVICES}:
            for name, codes in (("goods", _GOODS), ("services", _SERVICES)):
                members[name.upper()] = [code for code in codes if sectors is None or code in self._sectors]
                self._builtin_sectors[name] = frozenset(members[name.upper()])
        members |= {name.upper(): codes for name, codes in own.items()}
        self._union = expanded(members.get("EU", ()), members)
        self._own = {expanded([name.upper()], members): name.replace("_", " ") for name in own}
        self.shocks: list[WrittenShock] = written_shocks(scenario, members, swept)

    def is_everyone(self, codes: Collection[str]) -> bool:
        return not codes or set(self._countries) <= set(codes)

    def countries(self, codes: Collection[str], most: int = _MOST_NAMED) -> str:
        chosen = frozenset(codes)
        if self.is_everyone(chosen):
            return "every country"
        for is_complement, listed in ((False, chosen), (True, frozenset(self._countries) - chosen)):
            has_union = len(self._union) > 1 and self._union <= listed
            names = ["the EU"] * has_union + [self._countries.get(iso, "the EU" if iso == "EU" else iso) for iso in
                                              sorted(listed - self._union if has_union else listed)]
            if len(names) <= most:
                return "every country but " * is_complement + joined(names)
        if chosen in self._own:
            return f"the {len(chosen)} countries of the group “{self._own[chosen]}”"
        if len(self._union) > 1 and self._union <= chosen:
            return f"the EU and {len(chosen - self._union)} other countries"
        return f"{len(chosen)} countries"

    def _sector(self, code: str) -> str:
        return f"“{self._sectors[code]}”" if code in self._sectors else code

    def sectors(self, codes: Collection[str], most: int = _MOST_NAMED) -> str:
        """Empty for all sectors."""
        chosen = frozenset(codes)
        if not chosen or (self._sectors and set(self._sectors) <= chosen):
            return ""
        for name, members in self._builtin_sectors.items():
            if chosen == members and len(members) > 1:
                return f"all {name}"
        if len(chosen) > 1 and chosen in self._own:
            return self._own[chosen]
        if len(chosen) <= most:
            return joined([self._sector(code) for code in sorted(chosen)])
        for name, members in {**self._builtin_sectors, "sectors": frozenset(self._sectors)}.items():
            if chosen < members and len(members - chosen) <= most:
                return f"all {name} but {joined([self._sector(code) for code in sorted(members - chosen)])}"
        return f"{len(chosen)} sectors"

    def with_names(self, sentence: str) -> str:
        """One of the program's sentences on a shock, with names in place of its codes and shortened lists."""
        heading, colon, text = sentence.partition("': ")
        shocks = [shock for shock in self.shocks if heading.lower() == f"shock '{shock.name.lower()}"]
        sides = [side for shock in shocks
                 for side in (shock.importers, shock.exporters, shock.countries, shock.sectors)]

        def named(found: re.Match[str]) -> str:
            if code := found["code"]:
                # A code that is both a country's and a sector's could be either, and stays.
                if code == "GDP" or (code in self._countries) == (code in self._sectors):
                    return code
                return self._countries.get(code) or self._sector(code)
            first = found["first"].split(", ")
            fitting = {side for side in sides if len(side) == int(found["count"]) and side >= set(first)}
            words = ""
            if len(fitting) == 1:
                words = (self.countries if found["kind"] == "countries" else self.sectors)(fitting.pop(), 8)
            if words and not words[0].isdigit():
                return words
            return f"{found['count']} {found['kind']}, among them {self.with_names(colon + joined(first))[3:]},"

        text = re.sub(r"(?P<count>\d+) (?P<kind>countries|sectors) \((?P<first>[^()]+) and others\)"
                      r"|\b(?P<code>[A-Z][A-Z0-9_]+)\b", named, text)
        return heading + colon + re.sub(r",([,.])", r"\1", text)
