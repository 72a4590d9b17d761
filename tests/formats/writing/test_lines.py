"""Lines made in arrays must be those that str.format makes one by one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.formats.writing.lines import Field, fill, fill_cases
from egpgen.formats.writing.numbers import as_fixed, exact_text, spelt
from egpgen.formats.writing.texts import texts_of

_PIECES = ["{a}", "{b}", "{a:8}", "{b:3}", " ", "    ", "\t", "\n", "{{", "}}", "<=", "é→"]
_SHAPES = st.lists(st.sampled_from(_PIECES), max_size=7).map("".join)
_WORDS = st.text("aZ9._+ ", min_size=1, max_size=12) | st.just("n" * 100)
_LINES = st.lists(st.tuples(_WORDS, _WORDS, st.booleans()), min_size=1, max_size=12)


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


@pytest.mark.parametrize("kinds", [3, 5_000, 300_000])
def test_every_number_finds_its_own_text(kinds):
    chance = np.random.default_rng(kinds)
    money = chance.integers(-(10**10), 10**10, kinds) / 100
    shares = chance.integers(1, 10**6, kinds) / 10**6
    odd = [0.0, -0.0, 1.0, -1.0, np.inf, -np.inf, 1 / 3, 4.2e9, 5e-324]
    values = chance.choice(np.concatenate([money, shares, odd]), 2 * kinds + 3000)
    texts, lengths, picks = spelt(values, exact_text)
    expected = [exact_text(value).encode() for value in values.tolist()]
    assert texts[picks].tolist() == expected
    assert lengths.tolist() == [*map(len, expected)]


def test_rounding_leaves_what_is_no_number():
    assert np.isnan(as_fixed(np.full(5000, np.nan))).all()
