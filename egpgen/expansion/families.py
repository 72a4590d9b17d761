"""The members of a declaration, as its `for` key gives them."""

from collections.abc import Mapping

from egpgen.expansion.indexing.frames import Frame, key_codes, key_parts
from egpgen.expansion.indexing.keys import spread_codes
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.loops import frame_of
from egpgen.expansion.language.scope import Scope
from egpgen.model.labels import Family, Kind
from egpgen.spec.declarations import Goal, Power, Sided, Statement, Step, Variable
from egpgen.spec.nodes import Scalar
from egpgen.spec.syntax import Formula, Loops
from egpgen.support.arrays import Coded, Ints


def expand_family(
    scope: Scope, kind: Kind, declaration: Variable | Statement | Goal
) -> tuple[Family, Frame]:
    step, scope.declaring = (kind, declaration.key.text), declaration.key.text
    return scope.reused(step, (declaration,), lambda: _expanded(scope, kind, declaration))


def _expanded(
    scope: Scope, kind: Kind, declaration: Variable | Statement | Goal
) -> tuple[Family, Frame]:
    frame, loops = Frame(), declaration.for_
    parts: list[Ints] = []
    if loops:
        assert isinstance(loops.tree, Loops)
        frame = frame_of(Evaluator(scope, loops), loops.tree.loops, frame)
        for index in frame.shown_names():
            codes = (key_codes(part, scope.pool) for part in key_parts(frame[index]))
            parts += [spread_codes(part, frame.size) for part in codes]
        if not frame.size:
            message = f"the {kind} '{declaration.key.text}' has no members"
            scope.warn(loops.problem(message, "check its sets and conditions"))
    keys = tuple(Coded(part, scope.pool.texts) for part in parts)
    name = declaration.key
    return Family(kind, name.text, frame.size, keys, name.location, as_written(declaration)), frame


def as_written(declaration: Variable | Statement | Goal) -> tuple[str, ...]:
    fields: Mapping[str, object] = declaration._asdict()
    return tuple(
        f"{field.rstrip('_')}: {_written(value)}"
        for field, value in fields.items()
        if value and field != "key" and value != "continuous"
    )


def _written(value: object) -> str:
    if isinstance(value, Formula | Scalar):
        return " ".join(value.text.split())
    if isinstance(value, Power) and not any(value[2:]):
        return _written(value.exponent)
    if isinstance(value, Step | Sided | Power):
        given = zip(value._fields[1:], value[1:], strict=True)
        return (
            "{"
            + ", ".join(f"{key.rstrip('_')}: {_written(part)}" for key, part in given if part)
            + "}"
        )
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    return str(value).lower()
