"""Splits an expression into tokens, accepting the signs that word processors paste."""

import re
import unicodedata

from egpgen.spec.nodes import Scalar
from egpgen.support.errors import InputError

# A kind ("number", "name", "text", "end", or the operator or keyword itself), text and offset.
Token = tuple[str, str, int]

_KEYWORDS = frozenset({"for", "in", "if", "else", "and", "or", "not"})
_SYNONYMS = {
    "=": "==",
    "<>": "!=",
    "≠": "!=",
    **dict.fromkeys(["=<", "≤", "≦", "⩽"], "<="),
    **dict.fromkeys(["=>", "≥", "≧", "⩾"], ">="),
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    "÷": "/",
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
      | (?P<operator><=|>=|==|!=|=<|=>|<>|\.\.|[-+*/%<>=()\[\],.{_SIGNS}])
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
    for match in _TOKEN.finditer(node.text.rstrip()):
        kind = match.lastgroup or ""
        text, at = match[kind], match.start(kind)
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
    return tokens


def _stray(node: Scalar, character: str, at: int) -> InputError:
    if character in "\"'`“„‘":
        message, remedy = "this quote is never closed", "close it"
    else:
        message = f"'{character}' has no meaning in an expression"
        remedy = "expressions are linear, with + - * / and parentheses"
    return InputError(node.problem_within(at, message, remedy))
