"""Lines made in arrays must be those that str.format makes one by one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.formats.writing.lines import Field, fill, fill_cases
from egpgen.formats.writing.texts import texts_of

_PIECES = ["{a}", "{b}", "{a:8}", "{b:3}", " ", "    ", "\t", "\n", "{{", "}}", "<=", "é→"]
_SHAPES = st.lists(st.sampled_from(_PIECES), max_size=7).map("".join)
_WORDS = st.text("aZ9._+ ", min_size=1, max_size=12) | st.just("n" * 100)
_LINES = st.lists(st.tuples(_WORDS, _WORDS, st.booleans()), min_size=1, max_size=12)


@pytest.fixture(autouse=True, params=[0, 10**6], ids=["as many", "as few"])
def either_way(request, monkeypatch):
    monkeypatch.setattr("egpgen.formats.writing.lines._FEW_CHARACTERS", request.param)


def fields_of(lines):
    """One is whole, and the other is picked from texts in another order."""
    a, b, _ = zip(*lines, strict=True)
    backwards = Field.of(texts_of(b[::-1])).take(np.arange(len(b))[::-1])
    return {"a": Field.of(texts_of(a)), "b": backwards}


@given(_SHAPES, _LINES)
def test_any_shape_is_filled_as_format_fills_it(shape, lines):
    above = [(at, f"* é {at}\n") for at, line in enumerate(lines) if line[2]]
    expected = (
        dict(above).get(at, "") + shape.format(a=a, b=b) + "\n"
        for at, (a, b, _) in enumerate(lines)
    )
    assert fill(shape, fields_of(lines), len(lines)).text(above) == "".join(expected)


@given(_SHAPES, _SHAPES, _LINES)
def test_each_line_takes_the_shape_of_its_case(one, other, lines):
    chosen = np.array([line[2] for line in lines])
    expected = ((one if is_one else other).format(a=a, b=b) + "\n" for a, b, is_one in lines)
    block = fill_cases(fields_of(lines), (one, chosen), (other, ~chosen))
    assert block.text() == "".join(expected)
