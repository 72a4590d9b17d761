"""Which spellings are one key, and which are two keys that a person would take for one."""

import math
import re
import unicodedata

from egpgen.tables.columns import trim
from egpgen.tables.dates import MAY_BE_DATE, moment, read_date
from egpgen.tables.numerals import TRUTH_VALUES, read_numeral

_WHOLE_WITH_ZEROS = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0+")
_MAY_BE_RESPELT = re.compile(f"{MAY_BE_DATE}|true|false")
_SIGNS = *"-/.:, ", "am", "pm", "true", "false"  # which are quicker to look for
# These shape the letters of some scripts, so a key keeps them in its spelling.
_JOINERS = dict.fromkeys(map(ord, "\u200c\u200d\ufe0e\ufe0f"))
_LOOK_ALIKES = re.compile(r"[\xa1-\u024f\u02b9-\u02ff\u1e00-\u1eff\u2010-\u2037\u2212]")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
# Not a sign, as in B-, and not what keeps 1-12 apart from 11-2.
_UNNOTICED = re.compile(r"""[\s'"`]|(?<=[^\d-])-+(?=.)|(?<=\d)-+(?=[^\d-])|(?<=-)-|<<|>>""")


def are_usual(texts: str) -> bool:
    """A quick test, of one key or of many lines of them, that `usual_spelling` has no work."""
    lower = texts.lower()
    return texts.isascii() and not (
        any(map(lower.__contains__, _SIGNS)) and _MAY_BE_RESPELT.search(lower)
    )


def usual_spelling(text: str, order: str | None, fallback: str | None) -> str:
    """`order` is that of a date's own column, and `fallback` that of the specification."""
    if not text.isascii():
        text = trim(text.translate(_JOINERS))
    if match := _WHOLE_WITH_ZEROS.fullmatch(text):
        return match[1]
    if text.lower() in TRUTH_VALUES:
        return text.lower()
    date = read_date(text)
    return date.under(order or date.usual or fallback) if date else text


def loose_forms(text: str) -> set[object]:
    """Two keys, in their usual spelling, look alike if they share one of these."""
    if text.isascii() and text.isalnum() and not text[0].isdigit():
        return {TRUTH_VALUES.get(text.lower(), text.lower())}
    if not math.isnan(moment(text)):
        return {day.removesuffix("Z").removesuffix(" 00:00:00") for day in text.split(" or ")}
    value, _, ambiguous, *_ = read_numeral(text)
    if not math.isnan(value):
        return {value, round(value * 1000) if ambiguous else value}
    if not text.isascii():
        from anyascii import anyascii

        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.replace("´", "'")))
        text = _LOOK_ALIKES.sub(lambda found: anyascii(found[0].replace("„", '"')), text)
    return {_UNNOTICED.sub("", text.casefold())}
