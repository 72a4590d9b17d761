"""max, min and abs. The words here are those of a max; a min mirrors them."""

import numpy as np

from egpgen.expansion.converters.limits import against_arguments
from egpgen.expansion.converters.sheet import Sheet, labelled, with_term
from egpgen.model.bounds import big_m
from egpgen.model.functions import Call
from egpgen.model.labels import Family, Role
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Coded, Floats, Ints

_LARGEST_INTEGER = 1e5
_COVERS = {
    1.0: Role("above", "the function is at least this argument"),
    -1.0: Role("below", "the function is at most this argument"),
}
_CHOSEN = Role("chosen", "1 if the function takes this argument")
_TAKES = Role("takes", "the function goes no further than this argument, if chosen", is_switch=True)
_ONE = Role("one", "one argument is chosen")


def convert(call: Call, sheet: Sheet) -> None:
    pulls, sign = sheet.pulls, call.sign
    convex, concave = (pulls.down, pulls.up) if sign > 0 else (pulls.up, pulls.down)
    is_number, arguments = call.matrix.counts() == 0, _of_arguments(call)
    floor = call.largest(np.where(is_number, sign * call.constant, -np.inf))
    floor = np.maximum(floor, 0.0) if call.function == "abs" else floor
    (sheet.lower if sign > 0 else sheet.upper)[call.columns] = sign * floor

    # Knowing that the largest of many whole numbers is whole spares a solver much branching.
    low, high = (bound[call.columns] for bound in sheet.limits.bounds)
    is_many = np.bincount(call.owner[~is_number], minlength=call.family.size) > 2
    is_small = np.maximum(-low, high) <= _LARGEST_INTEGER
    sheet.integer[call.columns] = is_many & is_small & sheet.limits.is_whole[call.columns]

    rows = np.flatnonzero(
        convex[call.columns][call.owner] & ~is_number & np.isfinite(call.constant)
    )
    terms = against_arguments(call, rows, sheet.width)
    sheet.add_side(labelled(arguments, rows, _COVERS[sign]), terms, sign, call.constant[rows])
    if concave[call.columns].any():
        _choose(call, sheet, arguments, concave[call.columns])


def _choose(call: Call, sheet: Sheet, arguments: Family, members: Bools) -> None:
    """The column is at most the argument that is chosen. Two arguments share one binary."""
    sign, ranges = call.sign, sheet.limits.of(call.matrix, call.constant)
    low, high = ranges if sign > 0 else (-ranges.high, -ranges.low)
    # An argument that can never exceed another's least value need not be chosen.
    leads = _best(call, low)
    rows = np.flatnonzero(members[call.owner] & (leads | (high > call.largest(low)[call.owner])))
    owner, is_live = call.owner[rows], np.zeros(len(low), bool)
    is_live[rows] = True
    high = np.where(is_live, high, -np.inf)
    is_top = _best(call, high)
    others = np.where(
        is_top,
        call.largest(np.where(is_top, -np.inf, high))[call.owner],
        call.largest(high)[call.owner],
    )
    counts = np.bincount(owner)[owner]
    room = np.where(counts > 1, others[rows] - low[rows], 0.0)
    if np.isinf(room).any():
        member = int(owner[np.isinf(room).argmax()])
        own = rows[owner == member]
        remedy = sheet.limits.remedy(call.matrix, own, sign) or sheet.limits.remedy(
            call.matrix, own, -sign
        )
        wish = "large" if sign > 0 else "small"
        message = (
            f"cannot formulate {call.family.member_name(member)}: the model gains where this "
            f"{call.function} is {wish}, which takes binaries and a limit on each argument"
        )
        raise call.error(message, remedy)

    is_second = (counts == 2) & np.append(False, owner[1:] == owner[:-1])
    has_own = (counts > 1) & ~is_second
    binaries = sheet.add_binaries(labelled(arguments, rows[has_own], _CHOSEN))
    binary = np.append(0, binaries)[has_own.cumsum()]
    room = big_m(room)
    terms = with_term(
        against_arguments(call, rows, sheet.width),
        binary,
        sign * np.where(is_second, -room, room),
        sheet.width,
    )
    limit = call.constant[rows] + sign * room * ~is_second
    sheet.add_side(labelled(arguments, rows, _TAKES), terms, -sign, limit)
    many, row = np.unique(owner[counts > 2], return_inverse=True)
    ones = Matrix.from_terms(row, binary[counts > 2], np.ones(len(row)), len(many), sheet.width)
    sheet.add_rows(labelled(call.family, many, _ONE), ones, 1.0, 1.0)


def _best(call: Call, values: Floats) -> Bools:
    """Marks one argument of each member: the first with the largest value."""
    ties: Ints = np.flatnonzero(values == call.largest(values)[call.owner])
    marked = np.zeros(len(values), bool)
    marked[ties[np.unique(call.owner[ties], return_index=True)[1]]] = True
    return marked


def _of_arguments(call: Call) -> Family:
    """The call's family, with a member for each argument: numbered from 1."""
    place = np.arange(len(call.owner)) - call.owner.searchsorted(call.owner)
    numbers = Coded(place, [str(n + 1) for n in range(int(place.max(initial=0)) + 1)])
    keys = (Coded(key.codes[call.owner], key.vocabulary) for key in call.family.keys)
    return call.family._replace(size=len(place), keys=(*keys, numbers))
