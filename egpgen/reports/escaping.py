"""Writes pages through templates, keeping users' text as text in Markdown and LaTeX."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from egpgen.support.errors import printable
from egpgen.support.files import replacing
from egpgen.support.templating import render

_MARKDOWN = re.compile(
    r"[\\`*\[\]|~$#@<>&]"
    r"|(?<![^\W_])_|_(?![^\W_])"  # within a word, an underscore is no emphasis
    r"|^[-+=]|[.)](?= |$)(?<=\d.)"  # the start of a list or a heading's underline
    r"|:(?=//)|(?<=[wW]{3})\."  # a bare link
)
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}

_LATEX = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # or they are options of a \\ before them
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\textquotedbl{}",
    "≤": r"\ensuremath{\le}",
    "≥": r"\ensuremath{\ge}",
    "−": r"\ensuremath{-}",
    "λ": r"\ensuremath{\lambda}",
    "\0": r"\allowbreak{}",
}
# pdfLaTeX stops at a character that its fonts lack. They have these, and nearly all Latin letters.
_BEYOND_LATEX = re.compile(r"[^\0-~À-ž£§©°±µ€–—‘’“”…]|[ĦħĸĿŀŉŦŧ]")
_LIGATURE = re.compile(r"([-,])(?=\1)")
_LONG_WORD = re.compile(r"\S{25,}")
_LONG_LINE = re.compile(r"(.{200,}?) +")
_PIECE = 8
# Markdown's viewers know few commands within text, so these stand outside it.
_IN_MATHS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: "{" + sign + "}" for sign in "<>|"},
    "\\": r"\backslash ",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "`": "{}'",
    "−": "{-}",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_IN_MATHS_RUN = re.compile(
    "([{0}])|([^{0}]{{1,40}})".format(re.escape("".join(_IN_MATHS)) + _GREEK)
)


def markdown(text: str) -> str:
    return _MARKDOWN.sub(lambda m: _ENTITIES.get(m[0], "\\" + m[0]), printable(text).strip())


def latex(text: str) -> str:
    text = _LONG_WORD.sub(_breakable, printable(text))
    text = _LIGATURE.sub(r"\1{}", "".join(map(_latex_character, text)))
    return _LONG_LINE.sub("\\1\n", text.strip())  # TeX has a limit on a line's length.


def latex_in_maths(text: str, font: str, is_document: bool = False) -> str:
    """Text within a formula, set by a command such as textit."""
    parts = []
    for sign, run in _IN_MATHS_RUN.findall(printable(text)):
        if run:
            run = "".join(map(_latex_character, run)) if is_document else run
            parts.append(f"\\{font}{{" + _LIGATURE.sub(r"\1{}", run) + "}")
        else:
            parts.append(_IN_MATHS.get(sign) or _greek(sign))
    return "".join(parts) or "{}"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"\\{name.capitalize() if letter.isupper() else name} "


def _breakable(word: re.Match[str]) -> str:
    return "\0".join(word[0][at : at + _PIECE] for at in range(0, len(word[0]), _PIECE))


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    return rf"\codepoint{{{ord(character):04X}}}" if _BEYOND_LATEX.match(character) else character


def escaped(value: Any, escape: Callable[[str], str]) -> Any:
    """The same records, lists and dicts with every text escaped, so no template can forget to."""
    if isinstance(value, str):
        return escape(value)
    if isinstance(value, dict):
        return {key: escaped(item, escape) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return getattr(value, "_make", list)(escaped(item, escape) for item in value)
    return value


def write_page(name: str, values: dict[str, Any], path: Path, templates: Path | None) -> None:
    """`name` is the template's, such as report.md.j2. Jinja2 itself escapes HTML."""
    escape = {".html": printable, ".md": markdown, ".tex": latex}[Path(name).suffixes[0]]
    pieces = render(name, escaped(values, escape), templates)
    with replacing(path) as stream:
        stream.writelines(piece.encode(errors="replace") for piece in pieces)
