"""What an audit can find, and how like cases are told as one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from egpgen.formats.reading.quirks import KINDS, Quirk
from egpgen.formulation.hazards import REMEDIES
from egpgen.model.labels import Labels
from egpgen.support.arrays import Bools, Ints
from egpgen.support.errors import Location, Problem

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

_MOST_APART = 5
_MOST_NAMED = 6
_RESCALE = "change the units, so that the numbers are nearer to 1"
_REPAIR = "correct the limits, or make a goal of what may give way"


class Code(NamedTuple):
    severity: Severity
    remedy: str = ""  # empty where each case brings its own


CODES: dict[str, Code] = {
    # A solver that rejects a file says so. One that misreads it does not, which is worse.
    **{
        code: Code("warning" if kind.changes_meaning else "note", kind.remedy)
        for code, kind in KINDS.items()
    },
    "doubtful-input": Code("warning"),
    "crossed-bounds": Code("error", "correct one of the two; a lower bound is 0 unless given"),
    "impossible-row": Code("error", _REPAIR),
    "contradictory-rows": Code("error", _REPAIR),
    "contradictory-bounds": Code("error", _REPAIR),
    "unbounded-variable": Code("error", "bound it, or check the sign of its cost"),
    "unused-variable": Code("warning", "use it or remove it; check sums and their conditions"),
    "empty-row": Code("warning", "remove it, or check the sum and conditions that left it empty"),
    "repeated-row": Code("warning", "remove one, or correct the one that was meant to differ"),
    "redundant-row": Code("note", "remove it, unless it is there for other data"),
    "constant-goal": Code("warning", "check the sum and conditions that left it empty"),
    "goal-never-met": Code("warning", "check its target and units, and the variables' bounds"),
    "goal-never-missed": Code("warning", "check its target, units and direction, or remove it"),
    "goal-without-penalty": Code("note", "give it a weight and a slope above 0, if it is to count"),
    "unnormalized-goals": Code(
        "warning", "give them normalize: percent, or weights that offset it"
    ),
    "missing-big-m": Code("error"),
    "infeasible-big-m": Code("error", "raise big_m"),
    "small-big-m": Code("warning", "raise big_m, or bound the variables so that none is needed"),
    "assumed-big-m": Code("note", "'egpgen solve' or --cross-check tells if it cut off anything"),
    "unproved-big-m": Code("warning"),
    **{code: Code("warning", remedy) for code, remedy in REMEDIES.items()},
    "rescaled": Code("note", "none is needed: the variables and the objective keep their values"),
    "chained-big-m": Code("note", "none is needed, but tighter bounds make it needless"),
    "huge-number": Code("error", f"{_RESCALE}; for no bound, leave it out"),
    "tiny-coefficient": Code("warning", _RESCALE),
    "wide-range": Code("warning", _RESCALE),
    "lost-digits": Code("note", "write free MPS or LP to keep every digit"),
    "changed-by-rounding": Code("warning", f"write free MPS or LP, or {_RESCALE}"),
    "read-back-differs": Code("error", "check your templates; without any, use another format"),
    "solvers-disagree": Code("error", "mend the findings on numbers and big-Ms, and check again"),
    "solver-failed": Code("error", "run 'egpgen solve --keep DIR' with it, and read its log"),
    "repaired-answer": Code("warning"),
    "no-optimum": Code("error"),
    "cross-check-incomplete": Code("warning"),
    "out-of-time": Code("note", "raise --time-limit"),
}


@dataclass(frozen=True)
class Finding:
    """`where` gives the file, the line and the member. `count` is how many cases this tells of."""

    code: str
    severity: Severity
    message: str
    where: str
    remedy: str
    count: int = 1


def finding(code: str, message: str, where: str = "", remedy: str = "", count: int = 1) -> Finding:
    severity, usual = CODES[code]
    return Finding(code, severity, message, where, remedy or usual, count)


def place(labels: Labels, position: int) -> str:
    location, name = labels.location(position), labels.name(position)
    return f"{location}, {name}" if location else name


def marked(code: str, labels: Labels, found: Bools, word: Callable[[int], str]) -> list[Finding]:
    """Findings for the marked labels. `word` says what follows the name of one of them."""
    at = np.flatnonzero(found)
    return grouped(code, labels, at, lambda n: f"{labels.name(at[n])} {word(int(at[n]))}")


def grouped(code: str, labels: Labels, at: Ints, word: Callable[[int], str]) -> list[Finding]:
    """A finding for each of a few cases; for many, one for each family. `word` tells case n."""
    findings = []
    for cases in _groups(labels.take(at)):
        first, others = int(cases[0]), at[cases[1:]]
        names = dict.fromkeys(map(labels.name, others[:_MOST_NAMED].tolist()))
        message = word(first) + _more(names, len(others))
        findings.append(finding(code, message, place(labels, int(at[first])), count=len(cases)))
    return findings


def _groups(cases: Labels) -> list[Ints]:
    if len(cases) <= _MOST_APART:
        return [np.array([case]) for case in range(len(cases))]
    _, families = np.unique(cases.family_numbers(), return_inverse=True)
    families = families.clip(max=_MOST_APART - 1)
    return [np.flatnonzero(families == family) for family in range(families.max() + 1)]


def _more(examples: Iterable[str], count: int) -> str:
    if not count:
        return ""
    named = list(examples)
    listing = ", ".join([*named, *["..."] * (count > len(named))])
    return f" (and {count:,} more like it{f': {listing}' if named else ''})"


def of_problems(code: str, problems: Iterable[Problem]) -> Iterator[Finding]:
    """Many problems with the same remedy are told as one."""
    by_remedy: dict[str, list[Problem]] = {}
    for problem in problems:
        by_remedy.setdefault(problem.remedy, []).append(problem)
    for alike in by_remedy.values():
        for group in [alike] if len(alike) > _MOST_APART else [[one] for one in alike]:
            yield _told_by_first(code, group, len(group))


def of_quirks(quirks: Iterable[Quirk]) -> Iterator[Finding]:
    by_code: dict[str, list[Quirk]] = {}
    for quirk in quirks:
        by_code.setdefault(quirk.code, []).append(quirk)
    by_code.pop("crossed-bounds", None)  # The check of the model itself finds each of these.
    for code, kept in by_code.items():
        problems = [Problem(quirk.message, quirk.location) for quirk in kept]
        if kept[0].total > len(kept):
            yield _told_by_first(code, problems, kept[0].total)
        else:
            yield from of_problems(code, problems)


def _told_by_first(code: str, problems: list[Problem], count: int) -> Finding:
    first, *others = problems
    places: list[Location] = [other.location for other in others[:_MOST_NAMED] if other.location]
    message = first.message + _more((f"line {p.line}" for p in places if p.line), count - 1)
    return finding(code, message, str(first.location or ""), first.remedy, count)
