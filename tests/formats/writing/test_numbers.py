"""Numbers spelt in arrays must be those that are spelt one by one."""

import numpy as np
import pytest

from egpgen.formats.writing.numbers import as_fixed, exact_text, spelt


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
