"""Expands `for` clauses into frames. A test of equality becomes a join, not a filtered product."""

from collections.abc import Sequence

import numpy as np

from egpgen.expansion.indexing.frames import Domain, Frame, pick
from egpgen.expansion.language.conditions import asks_for_blank, test
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import domain_of, is_range, range_ends
from egpgen.expansion.language.joins import Equality, join
from egpgen.spec.syntax import Chain, Loop, Tree, free_names
from egpgen.support import limits
from egpgen.support.arrays import Ints, owners, spans
from egpgen.support.errors import InputError, LimitError


def frame_of(context: Context, loops: Sequence[Loop], frame: Frame) -> Frame:
    """A frame with a row for each combination that passes, in the order written."""
    for loop in loops:
        if len(loop.names) > 1:
            raise context.formula.error("an index has one name", "use its columns", loop.at)
        _warn_if_hiding(context, loop, frame)
    try:
        inner, planned = frame, _hoisted(loops)
        _check_plain_product(context, planned, frame)
        for loop in planned:
            inner = _planned(context, loop, inner)
        return inner
    except LimitError:
        raise
    except InputError as error:
        if sum(len(loop.conditions) for loop in loops) < 2:
            raise
        # A test that ran early may have met a row that an earlier test was there to exclude.
        try:
            return _as_written(context, loops, frame)
        except LimitError:
            raise error from None


def _warn_if_hiding(context: Context, loop: Loop, frame: Frame) -> None:
    symbol = context.scope.find(loop.names[0])
    if loop.names[0] in frame.names or not (symbol is None or isinstance(symbol, Domain)):
        hidden = "an outer index" if loop.names[0] in frame.names else "a declaration"
        message = f"the index '{loop.names[0]}' hides {hidden} of the same name"
        context.scope.warn(context.formula.problem(message, "rename the index", loop.at))


def _check_plain_product(context: Context, loops: Sequence[Loop], frame: Frame) -> None:
    """Refuse a product that is too large before its first factors take the memory."""
    size, indices = frame.size, set(frame.names)
    for loop in loops if len(loops) > 1 else ():
        if loop.conditions or _names(loop.domain) & indices:
            break
        size *= domain_of(context, loop.domain).size
        indices.add(loop.names[0])
    _check_size(context, size)


def _as_written(context: Context, loops: Sequence[Loop], frame: Frame) -> Frame:
    for loop in loops:
        frame = _filtered(context, loop.conditions, _unfiltered(context, loop, frame))
    return frame


def _hoisted(loops: Sequence[Loop]) -> Sequence[Loop]:
    """Move each test to the first loop after which all its indices are known."""
    if len(loops) == 1:
        return loops
    placed: list[list[Tree]] = [[] for _ in loops]
    for number, loop in enumerate(loops):
        for condition in loop.conditions:
            used = _names(condition)
            needed = [
                n for n, earlier in enumerate(loops[: number + 1]) if earlier.names[0] in used
            ]
            placed[max(needed, default=0)].append(condition)
    return [loop._replace(conditions=tuple(c)) for loop, c in zip(loops, placed, strict=True)]


def _planned(context: Context, loop: Loop, frame: Frame) -> Frame:
    if not loop.conditions or _depends_on(loop.domain, frame):
        return _as_written(context, [loop], frame)
    outer_names = set(frame.names) - {loop.names[0]}
    before: list[Tree] = []
    equalities: list[Equality] = []
    after: list[Tree] = []
    for condition in loop.conditions:
        if loop.names[0] not in _names(condition):
            frame = _filtered(context, [condition], frame)
        elif equality := _equality(condition, loop.names[0], outer_names):
            equalities.append(equality)
        else:
            (after if equalities or _names(condition) & outer_names else before).append(condition)
    domain = domain_of(context, loop.domain)
    if before:
        kept = _filtered(context, before, domain.frame(loop.names[0]))
        domain = Domain(kept[loop.names[0]], kept.size)
    if equalities:
        counts, members = join(context, equalities, loop.names[0], domain, frame)
        frame = frame.extended(owners(counts), loop.names[0], pick(domain.members, members))
    else:
        frame = _product(context, loop.names[0], domain, frame)
    return _filtered(context, after, frame)


def _equality(condition: Tree, name: str, outer_names: set[str]) -> Equality | None:
    if isinstance(condition, Chain) and condition.operators == ("==",):
        for inner, outer in (condition.operands, condition.operands[::-1]):
            separate = name not in _names(outer) and not _names(inner) & outer_names
            if separate and not asks_for_blank(outer):
                return Equality(inner, outer)
    return None


def _unfiltered(context: Context, loop: Loop, frame: Frame) -> Frame:
    if not _depends_on(loop.domain, frame):
        return _product(context, loop.names[0], domain_of(context, loop.domain), frame)
    if not is_range(loop.domain):
        message = "only a range, such as 1..t, can depend on another index"
        raise context.error(loop.domain, message, "run over a set or table, and select with 'if'")
    first, counts = range_ends(context, loop.domain, frame)
    _check_size(context, int(counts.sum()))
    members = spans(first.astype(np.int64), counts).astype(np.float64)
    return frame.extended(owners(counts), loop.names[0], members)


def _product(context: Context, name: str, domain: Domain, frame: Frame) -> Frame:
    _check_size(context, frame.size * domain.size)
    rows: Ints = np.arange(frame.size).repeat(domain.size)
    return frame.extended(
        rows, name, pick(domain.members, np.arange(len(rows)) % max(domain.size, 1))
    )


def _filtered(context: Context, conditions: Sequence[Tree], frame: Frame) -> Frame:
    for condition in conditions:
        frame = frame.take(np.flatnonzero(test(context, condition, frame)))
    return frame


def _check_size(context: Context, size: int) -> None:
    limits.COMBINATIONS.check(size, "this 'for'", context.formula.node.location)


def _depends_on(tree: Tree, frame: Frame) -> bool:
    return not _names(tree).isdisjoint(frame.names)


def _names(tree: Tree) -> set[str]:
    return {name.name for name in free_names(tree)}
