"""A model file's text: its numbers, and errors that point into it."""

import math
import re
from copy import deepcopy
from itertools import islice

from egpgen.formats.reading.quirks import QuirkLog, shortened
from egpgen.support.errors import InputError, Location, Problem

DIGITS = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)"
LONGEST_COMMENT = 800
INFINITE_FROM = 1e20
TOO_LONG_FOR_CBC = 40

_NUMBER = re.compile(rf"[+-]?{DIGITS}(?:[eEdD][+-]?[0-9]+)?")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x1f\x7f]")


class Source:
    def __init__(self, file: str, text: str, quirks: QuirkLog | None = None) -> None:
        self.file = file
        self.text = text
        self.quirks = quirks or QuirkLog(file)
        self.blanked: list[tuple[int, str]] = []  # each comment that `text` lacks, and its position

    def fork(self) -> "Source":
        """The same text with its own log, for a reading that may be thrown away."""
        return Source(self.file, self.text, deepcopy(self.quirks))

    def blank_out(self, comments: list[tuple[int, str]]) -> None:
        pieces: list[str] = []
        position = 0
        for start, comment in comments:
            blank = "\n".join(" " * len(part) for part in comment.split("\n"))
            pieces += self.text[position:start], blank
            position = start + len(comment)
        pieces.append(self.text[position:])
        self.text, self.blanked = "", comments  # Two copies of a large text are enough.
        self.text = "".join(pieces)

    def last_line(self) -> int:
        return self.text.count("\n") + (not self.text.endswith("\n"))

    def _excerpt(self, line: int) -> str:
        match = next(islice(re.finditer(r"(?m)^.*", self.text), line - 1, None), None)
        if match is None:
            return ""
        (start, end), text = match.span(), match[0]
        for at, comment in self.blanked:
            if at < end and at + len(comment) > start:
                part, offset = comment[max(start - at, 0) : end - at], max(at - start, 0)
                text = text[:offset] + part + text[offset + len(part) :]
        return text

    def error(self, message: str, line: int, remedy: str, at: str | int = "") -> InputError:
        """An error that shows a line. `at` is the offending word, or its offset in the line."""
        excerpt = self._excerpt(line)
        caret = at if isinstance(at, int) else _offset_of(at, excerpt)
        location = Location(self.file, line, None if caret is None else caret + 1)
        return InputError(Problem(message, location, remedy, excerpt, caret))

    def unsupported(self, feature: str, line: int, at: str | int = "") -> InputError:
        remedy = "egpgen reads linear and mixed-integer models: reformulate or remove this part"
        return self.error(f"{feature} are not supported", line, remedy, at)

    def truncated(self, keyword: str) -> InputError:
        message = f"the file ends without {keyword}, so it may be truncated"
        remedy = f"copy or export it again; if it is whole, add the line {keyword}"
        return self.error(message, self.last_line(), remedy)

    def number(self, text: str, line: int) -> float:
        """A finite number."""
        value = self._value(text, line)
        if math.isinf(value):
            message = f"'{shortened(text)}' is not a finite number"
            raise self.error(message, line, "only a bound or right-hand side may be infinite", text)
        return value

    def limit(self, text: str, line: int) -> float:
        """A bound, right-hand side or range, which may be infinite."""
        value = self._value(text, line)
        if abs(value) < INFINITE_FROM:
            return value
        if not text[-1].isalpha():
            self.quirks.note("numeric-infinity", line, shortened(text))
        return math.copysign(math.inf, value)

    def note_comment(self, comment: str, line: int) -> None:
        if len(comment) > LONGEST_COMMENT:
            self.quirks.note("long-comment", line, f"{len(comment):,}")
        if control := _CONTROL.search(comment):
            self.quirks.note("control-character", line, f"0x{ord(control[0]):02x}")

    def _value(self, text: str, line: int) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        # float() also takes nan, 1_0 and other scripts' digits.
        if value == value and "_" not in text and text.isascii() and len(text) < TOO_LONG_FOR_CBC:
            return value
        if not _NUMBER.fullmatch(text):
            message = f"'{shortened(text)}' is not a number" if text else "a number is missing"
            raise self.error(message, line, "write a number such as 12, -0.5 or 1e-6", text)
        self.quirks.note("number-spelling", line, shortened(text))
        return float(text.lower().replace("d", "e"))


def _offset_of(word: str, line: str) -> int | None:
    if not word or word not in line:
        return None
    alone = f" {line} ".find(f" {word} ")
    return alone if alone >= 0 else line.find(word)
