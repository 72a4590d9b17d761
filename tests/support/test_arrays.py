"""Each shortcut must give what NumPy's plain function gives."""

import numpy as np
import pytest

from egpgen.support.arrays import Coded, distinct_values, gathered, places_among, stable_order


@pytest.mark.parametrize("runs", [1, 5, 70_000])
@pytest.mark.parametrize("largest", [3, 10**6, 2**44 - 1, 2**44, 2**62])
def test_sorting_agrees_with_numpy(runs, largest):
    keys = np.random.default_rng(0).integers(0, largest, (runs, 70_000 // runs), endpoint=True)
    keys[0, 0] = largest
    keys = np.sort(keys).ravel()
    before = keys.copy()
    assert np.array_equal(stable_order(keys), keys.argsort(kind="stable"))
    assert np.array_equal(stable_order(keys - 2), keys.argsort(kind="stable"))
    assert np.array_equal(distinct_values(keys), np.unique(keys))
    assert np.array_equal(keys, before)


@pytest.mark.parametrize("largest", [10**4, 10**12, 2**62])
def test_searching_agrees_with_numpy(largest):
    chance = np.random.default_rng(2)
    rising = np.unique(chance.integers(-5, largest, 5000))
    values = chance.choice(np.concatenate([rising, rising + 1, [-9, -1, largest]]), 300_000)
    assert np.array_equal(places_among(rising, values), rising.searchsorted(values))


@pytest.mark.parametrize("kind", [np.uint16, np.int32, np.int64])
def test_gathering_agrees_with_indexing(kind):
    chance = np.random.default_rng(1)
    values, at = chance.random(60_000), chance.integers(0, 60_000, 100_001).astype(kind)
    assert np.array_equal(gathered(values, at), values[at])


@pytest.mark.parametrize("codes", [range(3000), range(700, 2500), range(2999, -1, -1), [5] * 2000])
def test_codes_give_their_own_texts(codes):
    coded = Coded(np.array(codes, np.uint16), [f"k{n}" for n in range(3000)])
    assert coded.texts() == [f"k{n}" for n in codes]
