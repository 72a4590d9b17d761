"""Expands `for` clauses into frames, with each test made as early as it can be."""

from collections.abc import Sequence

import numpy as np

from egpgen.expansion.indexing.frames import HIDDEN, Domain, Frame, Members, key_parts
from egpgen.expansion.language.conditions import passing
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import (
    check_combinations,
    domain_of,
    is_range,
    members_by_row,
    range_ends,
    varies,
)
from egpgen.expansion.language.joining import joins
from egpgen.expansion.language.joining.bridges import bridges_of
from egpgen.spec.syntax import (
    UNUSED,
    Chain,
    Choice,
    Listing,
    Loop,
    Loops,
    Name,
    Number,
    Tree,
    comparison,
    conjuncts,
    mentioned,
)
from egpgen.support.errors import InputError, LimitError


def summands(context: Context, tree: Loops, frame: Frame) -> tuple[Tree, Frame]:
    """A sum's body and the frame of its terms. 'a if c else 0' has terms only where c holds."""
    (*loops, last), body = tree.loops, tree.body
    assert body is not None
    if isinstance(body, Choice) and isinstance(body.otherwise, Number) and not body.otherwise.value:
        last = last._replace(conditions=(*last.conditions, *conjuncts(body.condition)))
        body = body.then
    return body, frame_of(context, [*loops, last], frame)


def frame_of(context: Context, loops: Sequence[Loop], frame: Frame) -> Frame:
    """A frame with a row for each combination that passes, in the order written."""
    loops = _with_new_names(context, loops, frame)
    try:
        inner, planned = frame, _hoisted(loops)
        _check_plain_product(context, planned, frame)
        for number, loop in enumerate(planned):
            inner = _planned(context, loop, planned[number + 1 :], inner)
        return inner
    except LimitError:
        raise
    except InputError as error:
        # A test that ran early may have met a row that another test, or an empty range, excludes.
        indices = {*frame.names, *(name for loop in loops for name in loop.names)}
        varying = any(mentioned(loop.domain) & indices for loop in loops)
        if sum(len(loop.conditions) for loop in loops) + varying < 2:
            raise
        try:
            for loop in loops:
                frame = _as_written(context, loop, frame)
        except LimitError:
            raise error from None
        return frame


def _with_new_names(context: Context, loops: Sequence[Loop], frame: Frame) -> list[Loop]:
    """In (i, j), a name that is an index already selects the keys that have its value there."""
    known, renamed = set(frame.names), []
    for loop in loops:
        fixed = [n for n in loop.names if n in known and n != UNUSED and len(loop.names) > 1]
        if len(fixed) == len(loop.names):
            remedy = "rename them to run over all the keys; or, to test for one, use 'if'"
            raise context.formula.error("these are all indices already", remedy, loop.at)
        names = tuple(
            f"{HIDDEN}{name} {len(known)}" if name in fixed else name for name in loop.names
        )
        tests = [
            comparison(Name(loop.at, new), "==", Name(loop.at, old))
            for new, old in zip(names, loop.names, strict=True)
            if new != old
        ]
        for name in names:
            _warn_if_hiding(context, name, loop.at, frame)
        known.update(names)
        renamed.append(Loop(loop.at, names, loop.domain, (*tests, *loop.conditions)))
    return renamed


def _warn_if_hiding(context: Context, name: str, at: int, frame: Frame) -> None:
    symbol = context.scope.find(name)
    if (name in frame.names and name != UNUSED) or not (
        symbol is None or isinstance(symbol, Domain)
    ):
        hidden = "an outer index" if name in frame.names else "a declaration"
        message = f"the index '{name}' hides {hidden} of the same name"
        context.scope.warn(context.formula.problem(message, "rename the index", at))


def _hoisted(loops: Sequence[Loop]) -> Sequence[Loop]:
    """Move each test to the first loop after which all its indices are known."""
    if len(loops) == 1:
        return loops
    placed: list[list[Tree]] = [[] for _ in loops]
    for number, loop in enumerate(loops):
        for condition in loop.conditions:
            used = mentioned(condition)
            needed = [n for n in range(number + 1) if not used.isdisjoint(loops[n].names)]
            placed[max(needed, default=0)].append(condition)
    return [loop._replace(conditions=tuple(c)) for loop, c in zip(loops, placed, strict=True)]


def _check_plain_product(context: Context, loops: Sequence[Loop], frame: Frame) -> None:
    """Refuse a product that is too large before its first factors take the memory."""
    size, indices = frame.size, set(frame.names)
    for number, loop in enumerate(loops if len(loops) > 1 else ()):
        if loop.conditions or mentioned(loop.domain) & indices:
            break
        if any(bridges_of(loop.names, (), loops[number + 1 :], indices)):
            break
        size *= domain_of(context, loop.domain).size
        indices.update(loop.names)
    check_combinations(context, size)


def _planned(context: Context, loop: Loop, later: Sequence[Loop], frame: Frame) -> Frame:
    tests, fixed = loop.conditions, None
    if not varies(loop.domain, frame):
        domain = fixed = domain_of(context, loop.domain)
    elif tests and (hull := _hull(context, loop, frame)):
        key = Listing(loop.at, "(", tuple(Name(loop.at, name) for name in loop.names))
        domain, tests = hull, (comparison(key, "in", loop.domain), *tests)
    else:
        return _as_written(context, loop, frame)
    _check_parts(context, loop, domain.members)
    # Without members nothing is tested, so 't != first(T)' is no mistake for an empty T.
    asking = frame if domain.size else frame.take(np.zeros(0, np.int64))
    rows, members = joins.Join(context, loop.names, domain, asking, later).pairs(tests)
    return frame.extended(rows, loop.names, domain.at(members), fixed)


def _hull(context: Context, loop: Loop, frame: Frame) -> Domain | None:
    """One set that holds every row's members, so that a join can choose among them."""
    tree = loop.domain
    if not isinstance(tree, Chain) or not mentioned(tree).isdisjoint(loop.names):
        return None
    if is_range(tree):
        first, counts = range_ends(context, tree, frame)
        size = int((first + counts).max() - first.min()) if frame.size else 0
        is_worthwhile = counts.sum() > joins.worth_planning(frame.size, size)
        return Domain(first.min() + np.arange(size), size) if is_worthwhile else None
    if tree.kind == "set" and "union" not in tree.operators and not varies(tree.operands[0], frame):
        return domain_of(context, tree.operands[0])
    return None


def _as_written(context: Context, loop: Loop, frame: Frame) -> Frame:
    rows, members = members_by_row(context, loop.domain, frame)
    _check_parts(context, loop, members)
    fixed = None if varies(loop.domain, frame) else domain_of(context, loop.domain)
    frame = frame.extended(rows, loop.names, members, fixed)
    return frame.take(passing(context, loop.conditions, frame)) if loop.conditions else frame


def _check_parts(context: Context, loop: Loop, members: Members) -> None:
    if len(loop.names) not in (1, count := len(key_parts(members))):
        message = f"these keys have {count} part{'s' * (count > 1)}, not {len(loop.names)}"
        remedy = "give a name to each part; a table's are the columns under its 'key'"
        raise context.formula.error(message, remedy, loop.at)
