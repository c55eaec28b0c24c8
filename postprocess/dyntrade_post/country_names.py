"""Countries' names: shortened for a table, and searched for the code that a user meant."""

import difflib
import os
import re
from collections.abc import Mapping

_WIDEST_NAME = 34
# Between the members in a region's name.
_PLUS = " + "
_MOST_SUGGESTIONS = 3
_MOST_LISTED = 12


def short_name(name: str) -> str:
    """As in the program's own table: a region keeps its first members, as in "Austria + Belgium + 25 more"."""
    members = name.split(_PLUS)
    for kept in range(len(members), 0, -1):
        ending = f"{_PLUS}{len(members) - kept} more" if kept < len(members) else ""
        text = _PLUS.join(members[:kept]) + ending
        if len(text) <= _WIDEST_NAME:
            return text
    return members[0][:_WIDEST_NAME - len(ending) - 3] + "..." + ending


def in_a_sentence(name: str) -> str:
    """The short name, with the article that English gives it."""
    if inverted := re.fullmatch(r"(\w+),? (Republic of)", name):
        return f"the {inverted[2]} {inverted[1]}"
    takes_article = re.match(r"United |Netherlands|Philippines|Bahamas|Maldives|Rest of |[\w ]+ Republic$", name)
    return ("the " if takes_article else "") + short_name(name)


def _likeness(word: str, code: str, name: str) -> float:
    """From 0 for no likeness to 4 for the very name. All three are in lower case."""
    words = re.findall(r"\w+", name)
    if word == name:
        return 4
    # "korea" for "Korea Republic of", or "uk" for "United Kingdom".
    if len(word) > 2 and re.search(r"\b" + re.escape(word), name):
        return 3
    if len(word) > 1 and "".join(part[0] for part in words).startswith(word):
        return 3
    # A code is usually the name's first letter and some later ones: "chn" for "China".
    if len(word) == 3 and re.match(".*".join(map(re.escape, word)), name):
        return 2
    spelling = max(difflib.SequenceMatcher(None, word, other).ratio() for other in (code, name))
    return spelling if spelling >= 0.65 else 0


def country_advice(word: str, names: Mapping[str, str]) -> str:
    """What to write in place of a word that is no code. `names` holds the countries' names by their codes."""
    def label(code: str) -> str:
        return code if names[code] == code else f"{code} ({short_name(' '.join(names[code].split()))})"

    likeness = {code: max(_likeness(word.lower(), code.lower(), member) for member in name.lower().split(_PLUS))
                for code, name in names.items()}
    best = max(likeness.values())
    if best > 0:
        likeliest = [code for code in names if likeness[code] == best]
        likeliest.sort(key=lambda code: -len(os.path.commonprefix([word.upper(), code.upper()])))
        return f"did you mean {' or '.join(map(label, likeliest[:_MOST_SUGGESTIONS]))}?"
    if len(names) <= _MOST_LISTED:
        return "use one of " + ", ".join(map(label, names))
    return "welfare.csv, beside the results, lists their codes and names"
