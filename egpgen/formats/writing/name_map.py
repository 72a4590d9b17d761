"""The way back from written names to the user's: as JSON, or as comments."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from json.encoder import encode_basestring_ascii as quoted
from typing import BinaryIO

from egpgen.formats.kinds import MAP_VERSION
from egpgen.formats.writing.comments import short_place
from egpgen.formats.writing.layout import FILLER_ROW_PURPOSE, Layout
from egpgen.model.labels import Family, Labels, Role
from egpgen.support.arrays import Floats

_BATCH = 4096


def write_map(layout: Layout, stream: BinaryIO) -> None:
    """A JSON object with one line for each written column and row, in the file's order."""
    model = layout.model
    head = {
        "format_version": MAP_VERSION,
        "model": layout.source.name,
        "format": layout.format,
        "objectives": [objective.name for objective in model.objectives()],
        "negated": layout.negated,
    }
    stream.write(json.dumps(head).removesuffix("}").encode())
    for key, entries in (("columns", _columns(layout)), ("rows", _rows(layout))):
        stream.write(f',\n"{key}": ['.encode())
        separator = "\n"
        while batch := list(islice(entries, _BATCH)):
            stream.write((separator + ",\n".join(batch)).encode())
            separator = ",\n"
        stream.write(b"\n]")
    stream.write(b"}\n")


def _columns(layout: Layout) -> Iterator[str]:
    labels, units = layout.source.columns, layout.source.units
    yield from _entries(layout.columns, labels, units and units.columns)
    for name, extra in zip(layout.columns[len(labels) :], layout.extras, strict=True):
        yield _added(name, extra.purpose)


def _rows(layout: Layout) -> Iterator[str]:
    if layout.row_origin[0] < 0:
        return iter([_added(layout.rows[0], FILLER_ROW_PURPOSE)])
    origin, units = layout.row_origin, layout.source.units
    return _entries(layout.rows, layout.source.rows.take(origin), units and units.rows[origin])


def _entries(written: Iterable[str], labels: Labels, units: Floats | None) -> Iterator[str]:
    roles = [_role_fields(role) for role in labels.roles]
    last, member = -1, ""
    for position, (name, owner, role) in enumerate(
        zip(written, labels.owner.tolist(), labels.role.tolist(), strict=False)
    ):
        if owner != last:
            last, member = owner, _member_fields(*labels.origin(position)[:2])
        unit = "" if units is None else f', "unit": {units[position]:g}'
        yield f'{{"written": "{name}", {member}, {roles[role]}{unit}}}'


def _member_fields(family: Family, member: int) -> str:
    is_foreign = family.kind == "file"
    key = "" if is_foreign else ", ".join(quoted(part.text(member)) for part in family.keys)
    place = short_place(family.member_location(member))
    return (
        f'"name": {quoted(family.member_name(member))}, "kind": "{family.kind}", '
        f'"family": {"null" if is_foreign else quoted(family.name)}, "key": [{key}], '
        f'"source": {quoted(place) if place else "null"}'
    )


def _role_fields(role: Role) -> str:
    fields = {"role": role.meaning or None, "side": role.side or None, "step": role.step or None}
    return json.dumps(fields)[1:-1]


def _added(name: str, purpose: str) -> str:
    member = '"name": null, "kind": "added", "family": null, "key": [], "source": null'
    return f'{{"written": "{name}", {member}, {_role_fields(Role("", purpose))}}}'
