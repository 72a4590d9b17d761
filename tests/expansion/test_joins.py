"""However a join is planned, it gives the pairs that the loops as written give, in their order."""

import random
from types import SimpleNamespace

import pytest

from egpgen.expansion.expand import expand
from egpgen.expansion.language.joining import joins
from egpgen.spec.loading import load_data
from tests.expansion.programs import goal_terms, program_of

_TESTS = [
    "r.a == i", "j == r.b", "r.a == j", "r.b != j", "r.c > i", "i < j", "j <= i", "j >= i - 2",
    "i - 1 <= j < i + 2", "0 <= i - j < 3", "abs(j - i) <= 1", "2 > abs(r.a - i)", "i - j == 1",
    "r.a <= i <= r.b", "r.a + r.c > j", "r.c / 10 + i / 10 <= 0.3 + j / 10", "r.c >= 2", "i > 1",
    "(r.a == j or r.b == i)", "(r.a == i and r.c > 1 or r.c == 3 or j == 2)", "r.b in [i, j, 1]",
    "(i, j) in P", "(j, i) in P", "(r.a, j) in P", "(r.b, i + 1) in P", "(i, j) not in P",
    "(r.a, r.b) == (i, j)", "(i + j) % 3 == 0", "-j >= -i", "(j < i - 2 or j > i + 2)",
]  # fmt: skip
_LOOPS = [
    "for i in S for j in S for r in T",
    "for r in T for j in S for i in S",
    "for j in S for r in T for i in S",
    "for i in S for j in range(i, 6) for r in T",
    "for (i, j) in P for r in T",
]


@pytest.mark.parametrize("seed", range(6))
def test_every_plan_agrees_with_a_python_comprehension(monkeypatch, seed):
    monkeypatch.setattr(joins, "worth_planning", lambda *_: 0)
    monkeypatch.setattr(joins, "_BLOCK", 40)
    draw = random.Random(seed)
    for _ in range(30):
        rows = [{"n": n, **{c: draw.randint(1, 5) for c in "abc"}} for n in range(6)]
        pairs = list({(draw.randint(1, 5), draw.randint(1, 5)): 0 for _ in range(9)})
        members = draw.sample(range(1, 6), 5)
        clauses = f"{draw.choice(_LOOPS)} if " + " and ".join(
            draw.sample(_TESTS, draw.randint(1, 3))
        )
        spec = {
            "tables": {
                "T": {"rows": rows},
                "P": {"key": ["p", "q"], "rows": [{"p": p, "q": q} for p, q in pairs]},
            },
            "sets": {"S": members},
            "variables": {"y": None, "x": {"for": clauses.replace("range(i, 6)", "i..5")}},
            "goals": {"g": "y >= 1"},
        }
        order = clauses.split(" if ")[0].split("for ")[1:]
        key = ", ".join(word.split(" in ")[0].strip("()") for word in order).replace("r", "r.n")
        names = {"T": [SimpleNamespace(**row) for row in rows], "P": pairs, "S": members}
        expected = [f"x[{a},{b},{c}]" for a, b, c in eval(f"[({key}) {clauses}]", names)]
        assert expand(load_data(spec)).variables.labels.names()[1:] == expected, clauses


_SIZE = 400


@pytest.mark.parametrize(
    ("loops", "count"),
    [
        ("i in N, j in N if (i, j) in arcs", _SIZE),
        ("i in N, k in N, j in N if (i, k) in arcs and (k, j) in arcs", _SIZE),
        ("i in N, j in N, a in arcs if a.i == i and a.j == j", _SIZE),
        ("i in N, j in N minus [i] if (j, i) in arcs", _SIZE),
        ("i in N, j in i + 1..400 if (i, j) in arcs", _SIZE - 1),
        ("n in N, a in arcs if a.i == n or a.j == n", 2 * _SIZE),
        ("n in N, a in arcs if n in [a.i, a.j]", 2 * _SIZE),
        ("t in N, s in N if s <= t and s >= t - 2", 3 * _SIZE - 3),
        ("t in N, s in N if 0 <= t - s < 3", 3 * _SIZE - 3),
        ("t in N, s in N if s in t - 2..t", 3 * _SIZE - 3),
        ("t in N, s in N if abs(s - t) <= 1", 3 * _SIZE - 2),
        ("t in N, a in arcs if a.i <= t <= a.end", 2 * _SIZE - 1),
        ("t in days, s in days if position(t) - 3 < position(s) and s <= t", 3 * _SIZE - 3),
        ("t in N if sum(1 if (t, j) in arcs else 0 for j in N) == 1", _SIZE),
    ],
)
def test_the_cost_follows_the_matches(tmp_path, monkeypatch, loops, count):
    monkeypatch.setenv("EGPGEN_MAX_COMBINATIONS", str(5 * _SIZE))
    numbers = range(1, _SIZE + 1)
    arcs = "".join(f"{i},{i % _SIZE + 1},{i if i > 1 else _SIZE}\n" for i in numbers)
    text = f"""
        tables: {{arcs: {{file: arcs.csv, key: [i, j]}}, days: days.csv}}
        sets: {{N: 1..{_SIZE}}}
        variables: {{y: , x: {{for: "{loops}"}}}}
        goals: {{g: y >= 1}}
        """
    days = "".join(f"{2500 - n}-01-31,1\n" for n in numbers)
    program = program_of(tmp_path, text, arcs="i,j,end\n" + arcs, days="day,v\n" + days)
    assert (len(program.variables.labels) - 1, program.warnings) == (count, ())


def total_and_warnings(folder, condition, cells):
    text = f"""
        tables: {{t: t.csv}}
        sets: {{sizes: 5..6, codes: [AT, BE], seen: distinct(t.f)}}
        variables: {{x: }}
        goals:
          g: x + sum(r.v * x for r in t {condition}) >= 1
        """
    rows = "".join(f"r{n},{cell},{10**n}\n" for n, cell in enumerate(cells.split(";")))
    program = program_of(folder, text, t="k,f,v\n" + rows)
    return goal_terms(program)["g"]["x"] - 1, [str(warning) for warning in program.warnings]


@pytest.mark.parametrize("cell", ["5 kg", "five", "~5", "n/a"])
@pytest.mark.parametrize(
    "condition",
    [
        "if r.f == 5",
        "if not r.f != 5",
        "if r.f in [5, 6]",
        "if r.f in 5..6",
        "if r.f in sizes",
        "for s in sizes if s == r.f",
    ],
)
def test_a_cell_that_is_no_number_is_not_skipped_in_silence(tmp_path, cell, condition):
    total, (warning,) = total_and_warnings(tmp_path, condition, f"{cell};5;3")
    assert total == 10
    assert "t.csv:2" in warning
    assert cell in warning


def test_so_it_is_with_a_member_of_a_set(tmp_path):
    _, (warning,) = total_and_warnings(tmp_path, "for s in seen if s == 5", "5 kg;5;3")
    assert "'5 kg' is not a number" in warning


@pytest.mark.parametrize(
    ("condition", "total"),
    [('if r.f != "n/a" and r.f == 5', 10), ('if r.f in [5, "n/a"]', 11), ('if r.f == "5"', 10)],
)
def test_text_that_a_condition_names_draws_no_warning(tmp_path, condition, total):
    assert total_and_warnings(tmp_path, condition, "n/a;5;3") == (total, [])


@pytest.mark.parametrize("is_planned", [False, True])
@pytest.mark.parametrize(
    ("condition", "cells"),
    [
        ("for c in codes if r.f == c", "Austria;Belgium"),
        ("for c in codes if r.f == c or r.v < 0", "Austria;Belgium"),
        ("for c in codes if (c, 1) in [(r.f, 1)]", "Austria;Belgium"),
        ("if r.f in codes", "Austria;Belgium"),
        ("if r.f not in codes", "Austria;Belgium"),
        ('if r.f in ["AT", "BE"]', "Austria;Belgium"),
        ("for s in sizes if r.f == s", "202605;202606"),
        ("for s in sizes if r.f == s + 100", "202605;202606"),
        ("if r.f in 1..52", "202605;202606"),
        ("for s in sizes if s in seen", "202605;202606"),
    ],
)
def test_a_join_that_matches_nothing_is_warned_of(
    tmp_path, monkeypatch, condition, cells, is_planned
):
    if is_planned:
        monkeypatch.setattr(joins, "worth_planning", lambda *_: 0)
    _, (warning,) = total_and_warnings(tmp_path, condition, cells)
    assert "nothing matches" in warning
    assert cells.split(";")[0] in warning


@pytest.mark.parametrize(
    "condition",
    [
        "if r.v > 1 for c in codes if r.f == c",
        "if r.v > 1 and r.f in codes",
        'if r.f not in ["PL"] and r.v < 0',
    ],
)
def test_rows_that_a_filter_leaves_need_not_match(tmp_path, condition):
    assert total_and_warnings(tmp_path, condition, "AT;CH") == (0, [])
