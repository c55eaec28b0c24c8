"""Names stay text in every format."""

import re
import unicodedata

_LATEX_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    # After a row's end, LaTeX would take a bracket or a star for an argument.
    **{symbol: "{" + symbol + "}" for symbol in "[]*"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "`": r"\textasciigrave{}",
    "−": "$-$", "–": r"\textendash{}", "—": r"\textemdash{}", "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}",
    # The letters of the models' parameters.
    "α": r"$\alpha$", "β": r"$\beta$", "δ": r"$\delta$", "η": r"$\eta$", "θ": r"$\theta$", "μ": r"$\mu$",
    "σ": r"$\sigma$",
}
# The letters of Latin Extended-A that the T1 fonts lack.
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def one_line(text: str) -> str:
    """Line breaks and other control characters become spaces."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Zl", "Zp") else c for c in text)


def _latex_character(character: str) -> str:
    if character in _LATEX_SYMBOLS:
        return _LATEX_SYMBOLS[character]
    if character < "\u0180" and character not in _NOT_IN_T1:
        return character
    base = unicodedata.normalize("NFD", character)[0]
    return rf"\dyntradechar{{{character}}}{{{base if base.isascii() and base.isalpha() else '?'}}}"


def latex(text: str) -> str:
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", one_line(text))))
    # A doubled dash, comma or apostrophe would fuse into another sign.
    return re.sub(r"([-,'])(?=\1)(?!''?})", r"\1{}", escaped)


def markdown(text: str) -> str:
    entities = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
    return "".join(entities.get(c, "\\" + c if c in "\\`*_[]|~$#" else c) for c in one_line(text))


def spreadsheet(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
