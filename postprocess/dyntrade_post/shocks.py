"""When each shock is in force, and which countries it names."""

from collections.abc import Sequence
from dataclasses import dataclass

import h5py
import pandas as pd

from . import hdf5

SIDES = ("importers", "exporters", "countries")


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


def shortest_lists(outlines: Sequence[ShockOutline]) -> dict[str, int]:
    """For each country that a shock names, the length of the shortest list that names it."""
    sides = sorted((side for outline in outlines for side in outline.sides), key=len, reverse=True)
    return {iso: len(side) for side in sides for iso in side}
