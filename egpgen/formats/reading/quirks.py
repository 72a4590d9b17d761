"""The constructs that solvers' readers take differently, and the log of those in one file."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from egpgen.support.arrays import Ints
from egpgen.support.errors import Location, Problem, printable

MOST_KEPT = 5
_LONGEST_SUBJECT = 60


class Quirk(NamedTuple):
    """One use of a disputed construct.

    `changes_meaning` is true where readers silently get different models, and false where some
    just reject the file. Only a code's first few uses are kept; `total` counts them all.
    """

    code: str
    message: str
    location: Location
    remedy: str
    changes_meaning: bool
    total: int = 1


class Kind(NamedTuple):
    changes_meaning: bool
    message: str  # {} stands for the name or text concerned
    remedy: str = "write a portable copy with egpgen convert"


_misread, _rejected = partial(Kind, True), partial(Kind, False)

KINDS = {
    "byte-order-mark": _misread(
        "the file starts with a byte order mark, which egpgen skips; most readers fail on it, and "
        "in an LP file HiGHS and SCIP lose the objective",
        "save the file as plain ASCII",
    ),
    "upper-case-extension": _rejected(
        "the file name ends in {}; CBC knows only lower-case extensions", "rename the file"
    ),
    "long-comment": _rejected(
        "a comment has {} characters; CBC fails from about 880", "split the comment"
    ),
    "control-character": _rejected(
        "the line holds the control character {}, which GLPK rejects even in a comment", "delete it"
    ),
    "misplaced-comment": _rejected(
        "a comment is indented or follows data; egpgen skips it, but several readers reject it",
        "start the comment in column 1 of a line of its own",
    ),
    "keyword-spelling": _rejected("egpgen accepts the spelling '{}', but some readers do not"),
    "indentation": _rejected(
        "'{}' is indented unusually; many readers need keywords in column 1 and data after spaces"
    ),
    "section-order": _misread(
        "the section {} is repeated or out of order; egpgen applies it, but other readers reject "
        "or ignore it"
    ),
    "number-spelling": _rejected("egpgen accepts the number '{}', but some readers do not"),
    "numeric-infinity": _misread(
        "egpgen takes {} as infinite, as HiGHS, SCIP and CPLEX do; CBC or GLPK take it as finite"
    ),
    "huge-bound": _misread(
        "egpgen takes the limit {} as absent; solvers keep it, and may fail on its size",
        "leave it out; if it is meant, change the units",
    ),
    "several-objectives": _rejected(
        "the file has several objectives, which only Gurobi and CPLEX follow; SCIP ignores the "
        "later ones, and CBC, GLPK and HiGHS reject the file",
        "for other solvers, write each priority with egpgen build --level",
    ),
    "repeated-row-name": _misread(
        "the name {}; GLPK rejects the file, and other readers keep or replace the names",
        "give each row its own name",
    ),
    "objective-constant": _misread(
        "egpgen adds the constant {} to the objective; in MPS, GLPK and lp_solve give it the "
        "other sign, and in LP, GLPK rejects it and CBC drops or negates it"
    ),
    "repeated-term": _misread(
        "{} more than once; egpgen adds the terms up, while other readers may keep the first, "
        "keep the last or reject the file",
        "merge the terms into one",
    ),
    "repeated-bound": _misread(
        "a bound of {} is set twice; other readers keep the first, keep the last or reject the "
        "file",
        "set each side once",
    ),
    "column-only-in-bounds": _misread(
        "the column '{}' is in no row and not in the objective; egpgen creates it, while other "
        "readers may drop it or reject the file",
        "check its spelling, or give it a cost of 0",
    ),
    "crossed-bounds": _rejected(
        "the lower bound of {}, so the model is infeasible; CBC, GLPK and lp_solve may not even "
        "read it",
        "correct the bounds; a lower bound is 0 unless it is given",
    ),
    "fractional-integer-bound": _rejected(
        "the integer column '{}' has a fractional bound, with which GLPK solves nothing",
        "round the bound inwards",
    ),
    "unportable-name": _rejected("egpgen accepts the name {}, but some readers reject it"),
    "misread-name": _misread("egpgen accepts the name {}, but some readers misread it"),
    "objsense-max": _misread(
        "OBJSENSE asks to maximise, and egpgen does; CBC minimises anyway, GLPK rejects the file, "
        "and CPLEX and lp_solve ignore the one-line form"
    ),
    "objsense-min": _rejected(
        "OBJSENSE asks to minimise, which is the default; GLPK rejects the section", "delete it"
    ),
    "sense-in-comment": _misread(
        "only PuLP's comment says to maximise; egpgen follows it, but solvers minimise"
    ),
    "objective-name-section": _misread(
        "OBJNAME makes '{}' the objective; other readers may take the first N row or reject it"
    ),
    "missing-name": _misread(
        "there is no NAME line; CBC then solves an empty model", "start the file with a NAME line"
    ),
    "missing-rhs": _rejected(
        "there is no RHS section, so every right-hand side is 0; CBC and SCIP reject that",
        "add the line RHS after the columns",
    ),
    "missing-objective": _rejected(
        "there is no N row, so every cost is 0; CPLEX rejects that", "add an N row"
    ),
    "extra-free-row": _misread(
        "'{}' is a further N row, which egpgen keeps as a row without bounds; most readers drop "
        "it, and HiGHS may take its right-hand side as the objective's constant"
    ),
    "range-on-free-row": _rejected(
        "egpgen ignores the range on the N row '{}'; some readers reject it", "delete the range"
    ),
    "repeated-rhs": _rejected(
        "the row '{}' is given the same value twice, which some readers reject", "delete one"
    ),
    "several-sets": _misread(
        "egpgen uses only the first set of a section, and ignores this entry of {}; other readers "
        "may merge the sets or reject the file",
        "delete the other sets, or give all entries one set name",
    ),
    "blank-field": _rejected(
        "the {} name is left out, so egpgen repeats the one before, if any; most free-format "
        "readers need it"
    ),
    "sequence-numbers": _rejected(
        "egpgen ignores the card number past column 72; free-format readers reject it"
    ),
    "split-column": _misread(
        "the entries of the column '{}' are not together; egpgen joins them, while other readers "
        "make two columns or reject the file"
    ),
    "unpaired-marker": _rejected(
        "the marker {} has no partner; egpgen takes the columns from INTORG to the next INTEND, "
        "or to the last column, as integer",
        "pair each INTORG with an INTEND",
    ),
    "integer-without-bounds": _misread(
        "the integer column '{}' has no bounds; egpgen takes it as binary, as most readers do, "
        "but lp_solve leaves it without an upper bound",
        "give it an UP or PL bound",
    ),
    "integer-without-upper": _misread(
        "the integer column '{}' has no upper bound and egpgen gives it none; it is capped at 1 "
        "by GLPK in MPS, and by CPLEX under the LP heading Integers",
        "in MPS give it an UP or PL bound; in LP list it under Generals",
    ),
    "negative-upper-bound": _misread(
        "'{}' has a negative upper bound and no lower one; egpgen frees the lower bound, as CBC, "
        "Gurobi and CPLEX do, while HiGHS, GLPK and SCIP keep 0",
        "put an MI or LO bound before it",
    ),
    "blank-line": _rejected("the line is blank, which GLPK rejects in MPS", "delete it"),
    "text-after-end": _rejected(
        "egpgen ignores the branching priorities after ENDATA; some readers reject them",
        "delete them",
    ),
    "long-line": _misread(
        "the line has {} characters; CBC misreads lines of more than about 1,000",
        "wrap it between terms",
    ),
    "block-comment": _misread(
        "egpgen ends this comment at *\\, while most readers end it with its first line",
        "start each comment line with \\",
    ),
    "constant-in-comment": _misread(
        "GLPK left the objective's constant {} in a comment; egpgen ignores it, as solvers do, so "
        "objective values differ from those of the model that was exported",
        "to count it, make it the cost of a column fixed at 1",
    ),
    "ranged-row": _misread(
        "the row '{}' has two sides, and egpgen keeps both; CBC loses one and most readers reject "
        "the row"
    ),
    "constant-on-left": _misread(
        "the row '{}' has a constant among its terms, which egpgen moves to the right; HiGHS "
        "ignores it and Gurobi makes it a variable",
        "move it to the right-hand side",
    ),
    "empty-expression": _rejected("{} is empty, which GLPK rejects"),
    "tight-spacing": _misread(
        "egpgen reads '{}' as separate parts; CBC and Gurobi may take it as one name",
        "put spaces around signs, numbers and comparisons; if it is one name, export MPS instead",
    ),
    "line-breaks": _misread(
        "egpgen does not mind the line breaks around '{}'; CPLEX ignores what follows a row or a "
        "heading on its line, and other readers reject it",
        "give each heading and each bound one line, and start each row on a new one",
    ),
    "reversed-bound": _misread(
        "egpgen turns the bound of '{}' round; Gurobi misreads 2 >= x >= 1, and GLPK rejects it",
        "write it like 1 <= x <= 2, x <= 2 or x = 1",
    ),
    "objective-named-as-row": _misread(
        "a row has the objective's name '{}', so egpgen adds _ to the objective's; CBC drops "
        "every row's name",
        "rename one of them",
    ),
    "doubled-sign": _rejected(
        "egpgen multiplies the signs in '{}'; GLPK and CPLEX reject them", "write one sign"
    ),
    "binary-with-bounds": _misread(
        "the binary column '{}' has other bounds than 0 and 1; egpgen applies both, while other "
        "readers let one replace the other",
        "list it under Generals, with the bounds that are meant",
    ),
}


class QuirkLog:
    """Counts every use of each construct, and words only the first few."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._totals: Counter[str] = Counter()
        self._kept: list[tuple[str, int | None, str]] = []

    def note(self, code: str, line: int | None, subject: str = "") -> None:
        self._totals[code] += 1
        if self._totals[code] <= MOST_KEPT:
            self._kept.append((code, line, subject))

    def note_each(
        self, code: str, found: Ints, lines: Ints | Sequence[int], subject: Callable[[int], str]
    ) -> None:
        """Note many at once: `found` indexes `lines`, and `subject` words one of them."""
        for position in found[:MOST_KEPT].tolist():
            self.note(code, int(lines[position]), subject(position))
        self._totals[code] += len(found[MOST_KEPT:])

    def gathered(self) -> tuple[Quirk, ...]:
        """The kept quirks, in the order of the file."""
        return tuple(self._worded(*kept) for kept in sorted(self._kept, key=lambda k: k[1] or 0))

    def _worded(self, code: str, line: int | None, subject: str) -> Quirk:
        kind = KINDS[code]
        message = kind.message.format(printable(subject))
        location = Location(self._file, line)
        return Quirk(code, message, location, kind.remedy, kind.changes_meaning, self._totals[code])


def shortened(text: str) -> str:
    """A name or word from the file, cut to a length that suits a message."""
    return text if len(text) <= _LONGEST_SUBJECT else text[:_LONGEST_SUBJECT] + "..."


def disputed_readings(quirks: Iterable[Quirk]) -> tuple[Problem, ...]:
    """A warning for each kind of construct from which some solver would get another model."""
    firsts: dict[str, Problem] = {}
    for quirk in quirks:
        if quirk.changes_meaning:
            others = f" (and {quirk.total - 1:,} more like it)" if quirk.total > 1 else ""
            firsts.setdefault(quirk.code, Problem(quirk.message + others, quirk.location))
    return tuple(firsts.values())
