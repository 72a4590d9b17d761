"""The limit on terms refuses a model before its terms take the memory."""

import tracemalloc

import pytest

from egpgen.support.errors import LimitError
from tests.expansion.programs import program_of


def model(row, size):
    return f"""
        sets: {{N: 1..{size}}}
        variables: {{x: {{for: i in N}}}}
        expressions: {{all: "sum(x[i] for i in N)"}}
        constraints:
          a: {{for: t in N, expr: "{row} >= 1"}}
          b: {{for: t in N, expr: "{row} <= 2"}}
        goals: {{g: "x[1] >= 1"}}
        """


ROWS = [
    ("sum(x[i] for i in N)", 1600),
    ("2 all", 1600),
    ("sum(x[i] for i in N if i != t)", 1560),
    ("sum(t * x[i] for i in 1..t) + (all if t > 10 else x[t])", 820 + 1210),
]


@pytest.mark.parametrize(("row", "terms"), ROWS)
def test_the_count_is_exact(tmp_path, monkeypatch, row, terms):
    monkeypatch.setenv("EGPGEN_MAX_TERMS", str(2 * terms))
    assert program_of(tmp_path, model(row, 40)).constraints.matrix.height == 80
    monkeypatch.setenv("EGPGEN_MAX_TERMS", str(2 * terms - 1))
    with pytest.raises(LimitError, match=f"at least {2 * terms:,} terms"):
        program_of(tmp_path, model(row, 40))


@pytest.mark.slow
@pytest.mark.parametrize("row", [row for row, _ in ROWS])
def test_the_refusal_takes_little_memory(tmp_path, monkeypatch, row):
    monkeypatch.setenv("EGPGEN_MAX_TERMS", "12000000")
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="EGPGEN_MAX_TERMS"):
            program_of(tmp_path, model(row, 3000))
        assert tracemalloc.get_traced_memory()[1] < 80e6
    finally:
        tracemalloc.stop()
