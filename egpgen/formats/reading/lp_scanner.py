"""The words of a CPLEX-LP file: comments, names, numbers and comparisons."""

import re

from egpgen.formats.reading.lp_dialects import dialect_of
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.source import Source
from egpgen.support.errors import InputError

_SPACE = re.compile(r"\s*")
_WORD = re.compile(r"\S{1,80}")
_COMPARISON = re.compile(r"<=?|>=?|=[<>=]?")
_COMMENT = re.compile(r"\\\*[^\\]*\*\\|\\.*")
_GLPK_CONSTANT = re.compile(r"\\\* constant term = (\S+) \*\\")
_REST_OF_LINE = re.compile(r"[^\S\n]*+[^\s\\]")
_LONGEST_LINE = 1000


class Scanner:
    """A position in the text, whose comments are blanked out."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.dialect = dialect_of(source.text)
        self.position = 0
        self._counted = 0
        self._line = 1
        self.text = source.text
        comments = [self._noted_comment(match) for match in _COMMENT.finditer(source.text)]
        self.text = ""
        source.blank_out(comments)
        self.text = source.text
        self._note_long_lines()

    def line(self, position: int | None = None) -> int:
        """The line of a position. It costs as much as the distance from the last one asked for."""
        position = self.position if position is None else position
        if position >= self._counted:
            self._line += self.text.count("\n", self._counted, position)
        else:
            self._line -= self.text.count("\n", position, self._counted)
        self._counted = position
        return self._line

    def note(self, code: str, subject: str = "") -> None:
        self.source.quirks.note(code, self.line(), shortened(subject))

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Skip white space, and match what comes next without passing it."""
        if space := _SPACE.match(self.text, self.position):
            self.position = space.end()
        return pattern.match(self.text, self.position)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.position = match.end()
        return match

    def at_end(self) -> bool:
        return self.peek(_WORD) is None

    def line_goes_on(self, position: int) -> bool:
        return _REST_OF_LINE.match(self.text, position) is not None

    def name(self) -> str | None:
        match = self.take(self.dialect.name)
        return match[0] if match else None

    def comparison(self) -> str | None:
        """The next comparison as <, > or =, whichever way it is spelt."""
        match = self.take(_COMPARISON)
        if match is None:
            return None
        if match[0] not in ("<=", ">=", "="):
            self.note("keyword-spelling", match[0])
        self.check_spaced(match.start())
        self.check_spaced(match.end())
        return match[0].strip("=") or "="

    def limit(self) -> float | None:
        """The next bound or right-hand side."""
        match = self.take(self.dialect.limit)
        if match is None:
            return None
        return self.limit_of(match[1] + match[2], self.line())

    def limit_of(self, text: str, line: int) -> float:
        # GLPK needs the sign, and CBC the short form.
        if text.lower() in ("inf", "infinity", "-infinity"):
            self.source.quirks.note("number-spelling", line, text)
        return self.source.limit(text, line)

    def check_spaced(self, position: int) -> None:
        """Note two parts that meet at a position without a space between them."""
        pair = self.text[max(position - 1, 0) : position + 1]
        if len(pair) == 2 and not (pair[0].isspace() or pair[1].isspace()):
            before = self.text[max(position - 20, 0) : position].split()[-1]
            self.note("tight-spacing", before + self.text[position : position + 20].split()[0])

    def expected(self, what: str, remedy: str) -> InputError:
        word = self.peek(_WORD)
        if word is None:
            return self.source.truncated("End")
        return self.error(f"expected {what}, not '{shortened(word[0])}'", remedy)

    def error(self, message: str, remedy: str) -> InputError:
        return self.source.error(message, self.line(), remedy, self._offset())

    def unsupported(self, feature: str) -> InputError:
        return self.source.unsupported(feature, self.line(), self._offset())

    def _offset(self) -> int:
        return self.position - self.text.rfind("\n", 0, self.position) - 1

    def _note_long_lines(self) -> None:
        text, start = self.text, 0
        while start + _LONGEST_LINE < len(text):
            end = text.rfind("\n", start, start + _LONGEST_LINE + 1) + 1
            if not end:
                end = text.find("\n", start) + 1 or len(text)
                if (size := len(text[start:end].rstrip())) > _LONGEST_LINE:
                    self.source.quirks.note("long-line", self.line(start), f"{size:,}")
            start = end

    def _noted_comment(self, match: re.Match[str]) -> tuple[int, str]:
        comment, line, note = match[0], self.line(match.start()), self.source.quirks.note
        parts = comment.split("\n")
        self.source.note_comment(max(parts, key=len), line)
        if len(parts) > 1 or self.line_goes_on(match.end()):
            note("block-comment", line)
        elif self.text[max(match.start() - 80, 0) : match.start()].rpartition("\n")[2].strip():
            note("misplaced-comment", line)
        if constant := _GLPK_CONSTANT.fullmatch(comment):
            note("constant-in-comment", line, shortened(constant[1]))
        return match.start(), comment
