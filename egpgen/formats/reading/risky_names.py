"""Finding the names in a file that some solver's reader rejects or misreads."""

import re
from collections.abc import Collection
from typing import NamedTuple

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.quirks import shortened

_LP_KEYWORDS = (
    r"free|end|st|s\.t\.|st\.|subject|such|bounds?|bin|binary|binaries|gen|generals?|int|integers?"
    r"|(min|max)(imi[sz]e|imum)?|semis?|sos"
)


class _Rule(NamedTuple):
    pattern: str  # matched at the start of a name
    code: str
    reason: str
    columns_only: bool = False


LP_RULES = (
    _Rule(rf"(?i:{_LP_KEYWORDS})$", "misread-name", "a keyword"),
    _Rule(r"[0-9.]", "misread-name", "it starts like a number"),
    _Rule(r".*[-+*:<=>^]", "misread-name", "it holds an operator"),
    _Rule(r".*[\[\]/|]", "unportable-name", "it holds a bracket, slash or bar"),
    _Rule(r".*[^!-~]", "unportable-name", "it is not plain ASCII"),
    _Rule(r".{101}", "unportable-name", "over 100 characters"),
    _Rule(r"(?i:inf|nan)", "unportable-name", "it starts like inf or nan"),
    _Rule(r"[eE]([0-9]|$)", "unportable-name", "it looks like an exponent", columns_only=True),
)
_MPS_RULES = (
    _Rule(r"(?i:name|objsense)$", "misread-name", "a keyword", columns_only=True),
    _Rule(r".{160}", "misread-name", "160 characters or more"),
    _Rule(r"\$", "unportable-name", "$ can start a comment"),
    _Rule(r".* ", "unportable-name", "only fixed MPS allows its space"),
)
# Finds the names that may break a rule, among names on lines of their own. The rest have a digit
# or an underscore, as no keyword has.
_NOT_PLAIN = re.compile(
    r"(?a)\n(?!(?!(?i:inf|nan|e[0-9]))(?=.{1,100}+\n)[A-Za-z][A-Za-z.]*+[0-9_][\w.(),]*+\n)(.+)"
)


def note_mps_names(draft: Draft, set_and_marker_names: Collection[str]) -> None:
    note_names(draft, _MPS_RULES)
    for names, lines in ((draft.rows, draft.row_lines), (draft.columns, draft.column_lines)):
        for name in sorted(filter(names.__contains__, set_and_marker_names)):
            subject = f"'{shortened(name)}' (also the name of a set or marker)"
            draft.source.quirks.note("misread-name", lines[names[name]], subject)


def note_names(draft: Draft, column_rules: tuple[_Rule, ...]) -> None:
    row_rules = tuple(rule for rule in column_rules if not rule.columns_only)
    for names, lines, rules in (
        (draft.rows, draft.row_lines, row_rules),
        (draft.columns, draft.column_lines, column_rules),
    ):
        risky = re.compile("|".join(f"(?P<r{n}>{rule.pattern})" for n, rule in enumerate(rules)))
        suspects = _NOT_PLAIN.findall("\n".join(["", *names, ""]))
        for match in filter(None, map(risky.match, suspects)):
            rule = rules[int(str(match.lastgroup)[1:])]
            subject = f"'{shortened(match.string)}' ({rule.reason})"
            draft.source.quirks.note(rule.code, lines[names[match.string]], subject)
