"""Countries' outlines from Natural Earth, and the members of a result's regions."""

import importlib.util
import os
import re
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.path import Path as Outline

from .errors import InputError, NotApplicable
from .files import read_csv
from .result import Result

# In the order of preference: Natural Earth's own ISO_A3 lacks France and Norway.
_CODE_FIELDS = ("iso_a3_eh", "iso_a3")


def _shapefile() -> Path:
    if named := os.environ.get("DYNTRADE_MAP"):
        return Path(named)
    # Only its data are wanted, and importing geopandas would load GDAL.
    package = importlib.util.find_spec("geopandas")
    if package and package.origin:
        file = Path(package.origin).parent / "datasets/naturalearth_lowres/naturalearth_lowres.shp"
        if file.exists():
            return file
    raise NotApplicable("it needs the outlines of Natural Earth; install Debian's python3-geopandas and python3-pyshp, "
                        "or set DYNTRADE_MAP to a shapefile of countries")


def _equal_earth(degrees: Any) -> Any:
    """The equal-area projection of Šavrič, Patterson and Jenny, from longitudes and latitudes."""
    longitude, latitude = np.radians(degrees).T
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    height: Any = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    return np.column_stack([2 * longitude * np.cos(angle) / (np.sqrt(3) * height.deriv()(angle)), height(angle)])


@cache
def _read_outlines(file: Path) -> list[tuple[str, Outline]]:
    try:
        import shapefile
    except ImportError:
        raise NotApplicable("it needs the Python package pyshp, which is Debian's python3-pyshp") from None
    outlines = []
    try:
        with shapefile.Reader(str(file.absolute()), encoding="latin-1") as reader:
            for country in reader:
                fields = {name.lower(): value for name, value in country.record.as_dict().items()}
                code = [fields[name] for name in _CODE_FIELDS if name in fields][0]
                rings = np.split(_equal_earth(country.shape.points), country.shape.parts[1:])
                outlines.append((code, Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings))))
    except (shapefile.ShapefileException, OSError, IndexError, ValueError) as fault:
        raise NotApplicable(f"{file} is no shapefile of countries with a field ISO_A3; check DYNTRADE_MAP") from fault
    return [(code, outline) for code, outline in outlines if code != "ATA"]


def outlines() -> list[tuple[str, Outline]]:
    """Each with its three-letter code."""
    return _read_outlines(_shapefile())


def _listed_regions(data: str) -> dict[str, str]:
    """From the regions.csv of a built-in data set or of a folder, if it is still there."""
    inputs = Path(os.environ.get("DYNTRADE_INPUTS") or Path(__file__).resolve().parents[2] / "inputs")
    try:
        table = read_csv(inputs / data / "regions.csv", text=["iso", "member"], numbers=[])
    except InputError:
        return {}
    return dict(zip(table["member"], table["iso"]))


def row_of_country(result: Result) -> dict[str, str]:
    """For each country that the results cover, alone or in a region, the code of its row."""
    merged = re.search(r"(?m)^\[economy\.merge\]\n((?:.+\n)*)", result.scenario)
    merged_into = {member.upper(): region.upper()
                   for region, members in re.findall(r'(?m)^"?([^" ]+)"? = \[(.*)\]$', merged[1] if merged else "")
                   for member in re.findall(r'"([^"]+)"', members)}
    listed = {member: merged_into.get(region, region) for member, region in _listed_regions(result.data).items()}
    rows = {**listed, **merged_into, **{iso: iso for iso in result.names.index}}
    return {country: iso for country, iso in rows.items() if iso in result.names.index}
