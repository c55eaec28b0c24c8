"""When each shock is in force, and which countries it names."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import h5py
import pandas as pd

from . import hdf5

SIDES = ("importers", "exporters", "countries")
# A shock that lists more countries than this is not about any one of them.
LONGEST_LIST = 8


@dataclass(frozen=True)
class ShockOutline:
    kind: str
    # In the results' own years. A shock that lasts has no end.
    start: int
    end: int | None
    # The codes of its importers, of its exporters and of its countries. A list that holds every country is empty.
    sides: tuple[tuple[str, ...], ...]


def side_of(codes: pd.Index, positions: Sequence[int]) -> tuple[str, ...]:
    distinct = sorted(set(positions))
    return tuple(codes[distinct]) if 0 < len(distinct) < len(codes) else ()


def read_outline(shock: h5py.Group, codes: pd.Index, first_year: int) -> ShockOutline:
    about = hdf5.attributes(shock)
    prefix = "route_" if len(shock["route_sizes"]) else ""
    lists = (shock[prefix + "importers"], shock[prefix + "exporters"], shock["countries"])
    end = about.get("end")
    return ShockOutline(about["kind"], first_year - 1 + about["start"], end and first_year - 1 + end,
                        tuple(side_of(codes, positions[()].tolist()) for positions in lists))


def shortest_lists(sides: Iterable[Collection[str]], groups: Mapping[str, Collection[str]]) -> dict[str, int]:
    """For each country or group that the shocks name, the length of the shortest list that names it.

    In a list that is too long to be about each of its countries, a whole group counts as one entry.
    """
    lists = []
    for side in sides:
        entries = set(side)
        for name in sorted(groups, key=lambda name: (-len(groups[name]), name != "EU")):
            if len(entries) > LONGEST_LIST and len(groups[name]) > 1 and entries >= set(groups[name]):
                entries = entries.difference(groups[name]) | {name}
        lists.append(entries)
    return {place: len(entries) for entries in sorted(lists, key=len, reverse=True) for place in entries}
