"""Groups of countries, which can stand wherever a country can."""

import json
import re
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from .errors import InputError

# The codes of each group's members, by the group's name.
Groups = dict[str, tuple[str, ...]]

# Only for results that do not store their groups, so this list never changes.
_EU = ("AUT BEL BGR CYP CZE DEU DNK ESP EST FIN FRA GRC HRV HUN IRL ITA LTU LUX LVA MLT NLD POL PRT ROU SVK SVN SWE"
       ).split()


def groups_of_table(codes: pd.Index, names: Sequence[str], members: Any) -> Groups:
    """`members` is [group, country], with 1 for a member."""
    return {name: tuple(codes[row > 0]) for name, row in zip(names, members)}


def _groups_in_scenario(codes: pd.Index, scenario: str) -> Groups:
    """Leaves out a group that lists anything but countries of the results and other such groups."""
    table = re.search(r"^\[groups\]\n((?:.+\n?)*)", scenario, re.MULTILINE)
    lines = re.findall(r'^"?([^"\n]+?)"? = (\[.*\])$', table[1] if table else "", re.MULTILINE)
    lists = {name: [word.upper() for word in json.loads(words)] for name, words in lines}
    known = {code.upper(): {code} for code in codes}
    union = [code.upper() for code in codes if code.upper() in _EU]
    # A merged region may hide the other members.
    if len(union) < len(_EU) and re.search(r'^(\[economy\.merge\]|rest = "pool")$', scenario, re.MULTILINE):
        union = []
    for name, members in (("EU", union), ("WORLD", ["ALL"])):
        if name not in map(str.upper, lists):
            lists[name] = members
    lists = {name: words for name, words in lists.items() if words and name.upper() not in known}
    known.setdefault("ALL", set(codes))
    # Each round resolves one more level of nesting.
    for _ in lists:
        known |= {name.upper(): set().union(*(known[word] for word in words))
                  for name, words in lists.items() if known.keys() >= set(words)}
    return {name: tuple(code for code in codes if code in known[name.upper()])
            for name in lists if name.upper() in known}


def read_groups(codes: pd.Index, scenario: str, stored: tuple[Sequence[str], Any] | None) -> Groups:
    """From the names and the table of members, or else from the scenario of results that store neither."""
    return _groups_in_scenario(codes, scenario) if stored is None else groups_of_table(codes, *stored)


def place_named(name: str, codes: Collection[str], groups: Groups) -> str:
    for place in (*codes, *groups):
        if place.upper() == str(name).upper():
            return place
    raise InputError(f"'{name}' is no country or group of these results; use a code of welfare.csv"
                     + (f", or one of the groups {', '.join(groups)}" if groups else ""))
