"""Splits an expression into tokens, accepting the signs that word processors paste."""

import re
import unicodedata

from egpgen.spec.nodes import Scalar
from egpgen.support.errors import InputError

# A kind ("number", "name", "text", "end", or the operator or keyword itself), text and offset.
Token = tuple[str, str, int]

_KEYWORDS = frozenset({"for", "in", "if", "else", "and", "or", "not"})
_INFIXES = {"%": "mod", **{word: word for word in ("mod", "union", "intersect", "minus")}}
_SYNONYMS = {
    "=": "==",
    "<>": "!=",
    "≠": "!=",
    **dict.fromkeys(["=<", "≤", "≦", "⩽"], "<="),
    **dict.fromkeys(["=>", "≥", "≧", "⩾"], ">="),
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    "÷": "/",
    "**": "^",
    "∈": "in",
}
_SIGNS = "".join(sign for sign in _SYNONYMS if not sign.isascii())
_INVISIBLE = r"\s\u200b\u2060\ufeff"
# \w lacks the combining marks of many scripts, so a name runs to the next known sign.
_NOT_IN_NAME = rf"\x00-/:-@\[-^`{{-\x7f{_INVISIBLE}{_SIGNS}“”„‘’"
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_TOKEN = re.compile(
    rf"""[{_INVISIBLE}]*+(?:
        (?P<date>[0-9]{{4}}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])(?![\w.]))
      | (?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
      | (?P<name>[^{_NOT_IN_NAME}]+)
      | (?P<operator><=|>=|==|!=|=<|=>|<>|\.\.|\*\*|[-+*/^%<>=()\[\],.{_SIGNS}])
      | (?P<text>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|[“„][^“”]*[“”]|‘[^’]*’)
      | (?P<quoted_name>`[^`]+`)
      | (?P<stray>.)
    )""",
    re.VERBOSE,
)


def normal_name(name: str) -> str:
    """One spelling for accented letters, which systems store composed or decomposed."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def tokenize(node: Scalar) -> list[Token]:
    tokens: list[Token] = []
    candidates: list[int] = []
    for match in _TOKEN.finditer(node.text.rstrip()):
        kind = match.lastgroup or ""
        text, at = match[kind], match.start(kind)
        if text in _INFIXES:
            candidates.append(len(tokens))
        if kind == "operator":
            kind = _SYNONYMS.get(text, text)
        elif kind == "name":
            kind, text = (text, text) if text in _KEYWORDS else (kind, normal_name(text))
        elif kind == "text":
            text = re.sub(r"\\([\\\"'])", r"\1", text[1:-1])
        elif kind == "date":
            kind = "text"
        elif kind == "quoted_name":
            kind, text = "name", normal_name(text[1:-1])
        elif kind == "stray":
            raise _stray(node, text, at)
        tokens.append((kind, text, at))
    tokens.append(("end", "", len(node.text)))
    for place in candidates:
        if place and _joins_operands(tokens, place):
            tokens[place] = _INFIXES[tokens[place][1]], *tokens[place][1:]
    return tokens


class Cursor:
    """The token at hand, and errors that point at it."""

    def __init__(self, node: Scalar) -> None:
        self.node = node
        self.upcoming = iter(tokenize(node))
        self.kind, self.text, self.at = next(self.upcoming)

    def _advance(self) -> Token:
        token = self.kind, self.text, self.at
        self.kind, self.text, self.at = next(self.upcoming, token)
        return token

    def _accept(self, kind: str) -> bool:
        return self.kind == kind and bool(self._advance())

    def _expect(self, kind: str, wanted: str) -> Token:
        if self.kind != kind:
            raise self._unexpected(wanted)
        return self._advance()

    def _unexpected(self, wanted: str) -> InputError:
        if self.kind == "end":
            return self._error(f"the expression ends where {wanted} is expected", "complete it")
        remedy = "correct the expression here"
        if self.kind in (",", "number"):
            remedy = "write numbers with a decimal point and no grouping, and * between factors"
        elif self.node.text[self.at - 1 : self.at + 1] == "//":
            remedy = "for a whole quotient, write floor(a / b)"
        elif self.kind in ("name", "(") and wanted == "an operator":
            remedy = "write * between factors, and a name with spaces in `backticks`"
        return self._error(f"expected {wanted}, found '{self.text}'", remedy)

    def _error(self, message: str, remedy: str, at: int | None = None) -> InputError:
        return InputError(self.node.problem_within(self.at if at is None else at, message, remedy))


def _joins_operands(tokens: list[Token], place: int) -> bool:
    """Elsewhere, % is a percentage, and a word such as minus is a name: 3 minus[i]."""
    before, (_, text, at), after = tokens[place - 1 : place + 2]
    if before[0] not in ("number", "name", "text", ")", "]"):
        return False
    if after[0] == "-":  # as in t mod -2, but not 90% - 2 or 3 mod - 2
        is_apart = at > before[2] + len(before[1]) and tokens[place + 2][2] == after[2] + 1
        return before[0] != "number" and (text == "mod" or (text == "%" and is_apart))
    if after[0] != "[":
        return after[0] in ("number", "name", "text", "(")
    depth = 0
    for kind, _, _ in reversed(tokens[:place] if before[0] == "number" else ()):
        depth += (kind in (")", "]")) - (kind in ("(", "["))
        if depth < 0 or (not depth and kind in ("..", ",", "if")):
            return kind == ".." and after[2] > at + len(text)  # as in 1..9 minus [5]
    return before[0] != "number"


def _stray(node: Scalar, character: str, at: int) -> InputError:
    if character in "\"'`“„‘":
        message, remedy = "this quote is never closed", "close it"
    else:
        message = f"'{character}' has no meaning in an expression"
        remedy = "use + - * / ^ and parentheses, and put text in quotes"
    return InputError(node.problem_within(at, message, remedy))
