import numpy as np
import pytest

from egpgen.model import sparse


@pytest.mark.parametrize("seed", range(5))
def test_terms_sorted_in_blocks_add_up_to_the_same_matrix(monkeypatch, seed):
    monkeypatch.setattr(sparse, "_BLOCK", 7)
    random = np.random.default_rng(seed)
    rows, columns = np.sort(random.choice([0, 1, 4, 5, 6, 9], 80)), random.integers(0, 6, 80)
    values, expected = random.integers(-2, 3, 80).astype(float), np.zeros((12, 6))
    np.add.at(expected, (rows, columns), values)
    matrix = sparse.Matrix.from_terms(rows, columns, values, 12, 6)
    assert np.array_equal((matrix.rows(), matrix.columns), expected.nonzero())
    assert matrix.values.tolist() == expected[expected != 0].tolist()
