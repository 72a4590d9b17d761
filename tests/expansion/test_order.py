"""Indices in parts, sets made of sets, and the order of a set."""

import numpy as np
import pytest

from tests.expansion.programs import goal_terms, program_of, refusal

MODEL = """
parameters: {start: first(flow), closing: last(months)}
tables:
  flow: flow.csv
  free: {file: free.csv, key: [who, day]}
sets:
  T: 1..5
  months: [jan, feb, mar]
  tour: [3, 1, 2]
  staff: distinct(free.who)
  later: flow minus [start]
variables:
  y:
  x: {for: 'MEMBERS'}
goals:
  g: y >= 1
"""
TABLES = {
    "flow": "time,q\n2026-01-02 00:00,4\n2026-01-01 23:00,2\n2026-01-01 22:00,1\n",
    "free": "who,day,pay\nAmy,3,10\nAmy,1,20\nBob,2,40\nBob,3,80\n",
}


def model(loops):
    return MODEL.replace("MEMBERS", loops)


def members(folder, loops):
    program = program_of(folder, model(loops), **TABLES)
    assert not program.warnings
    return " ".join(name[2:-1] for name in program.variables.labels.names()[1:])


@pytest.mark.parametrize(
    ("loops", "keys"),
    [
        ("w in 1..2, d in [7w - 2, 7w - 1]", "1,5 1,6 2,12 2,13"),
        ("(w, d) in free", "Amy,3 Amy,1 Bob,2 Bob,3"),
        ("(w, d) in free if d > 1 and free[w, d].pay < 50", "Amy,3 Bob,2"),
        ("d in 2..3, (w, d) in free", "2,Bob 3,Amy 3,Bob"),
        ('(a, b) in [(1, "p"), (2, "q")] if a > 1', "2,q"),
        ('k in free minus [("Amy", 1), ("Bob", 2)] if k.pay > 10', "Bob,3"),
        ('(w, d) in [("Cy", 1), ("Amy", 1)] union free if d == 1', "Cy,1 Amy,1"),
        ("t in [9, 2] union 1..3", "9 2 1 3"),
        ("t in T minus 2..3 union [3]", "1 4 5 3"),
        ("t in [7] union T intersect 4..9", "7 4 5"),
        ("i in tour, j in tour minus [i] if j > 1", "3,2 1,3 1,2 2,3"),
        ("t in 1..2, s in [1] union [t, t + 1]", "1,1 1,2 2,1 2,2 2,3"),
        ("t in 1..2, s in T if s in (1..t union [5]) minus [1]", "1,5 2,2 2,5"),
        ("m in months if m != first(months), n in [prev(m)]", "feb,jan mar,feb"),
        ("m in months, n in [nextw(m)]", "jan,feb feb,mar mar,jan"),
        ("m in [closing], n in [prev(m, months), prevw(m, 5, months)]", "mar,feb mar,jan"),
        ("t in T if position(t) > 3, s in [prev(t, 2), prev(prev(prev(t)))]", "4,2 4,1 5,3 5,2"),
        ("t in tour if t != last(tour), s in [next(t)]", "3,1 1,2"),
        ("t in [next(first(tour)), prev(last(T))]", "1 4"),
        ("t in flow, n in [position(t)] if t.q == 4", "2026-01-02 00:00,3"),
        ("t in flow if t > start, q in [prev(t).q] if q == 2", "2026-01-02 00:00,2"),
        ("t in later if t.q == 2, q in [prev(t, flow).q]", "2026-01-01 23:00,1"),
        ("(w, d) in free if d > 1, e in [prev(d)]", "Amy,3,2 Bob,2,1 Bob,3,2"),
        ("r in free if r.pay > 20, p in [prev(r).pay]", "Bob,2,20 Bob,3,40"),
    ],
)
def test_a_family_has_these_members(tmp_path, loops, keys):
    assert members(tmp_path, loops) == keys


@pytest.mark.parametrize(
    ("loops", "words"),
    [
        ("t in months, s in [t - 1]", "write prev(t)"),
        ("m in months, n in [m + 1]", "write prev(m)"),
        ("t in T, s in [prev(t)]", "past the set's first member (where t = 1)"),
        ("t in T, s in [next(t, 2)]", "'if position(t) <= len(S) - 2'"),
        ("t in T, s in [prevw(t, 0.5)]", "cannot go 0.5 steps"),
        ("t in T, s in [prev(t, tour)]", "'4' is not in the set"),
        ("t in T, s in 1..t if position(s) > 1", "name the set"),
        ("(w, d) in free if position(w) > 1", "name the set"),
        ("t in T, s in [last(1..t)]", "only a fixed set"),
        ("t in [first(1..0)]", "empty"),
        ("t in T, s in [t, 3]", "listed twice (where t = 3)"),
        ("(a, b, c) in free", "2 parts, not 3"),
        ("(a, b) in T", "1 part, not 2"),
        ("a, b in free", "(a, b) in pairs"),
        ("(a, a) in free", "used twice"),
        ("a in staff, b in T, (a, b) in free", "all indices already"),
        ("k in free union T", "a key of 2 parts with one of 1"),
        ("t in T, s in t", "not a set"),
    ],
)
def test_a_mistake_in_an_index_is_located_in_the_specification(tmp_path, loops, words):
    (problem,) = refusal(tmp_path, model(loops), **TABLES)
    assert words in str(problem)
    assert problem.location.line == 13


def test_a_part_that_is_an_outer_index_selects_within_a_sum(tmp_path):
    text = """
        tables: {free: {file: free.csv, key: [who, day]}}
        variables: {x: {for: "(w, d) in free"}}
        goals:
          g:
            for: w in distinct(free.who), d in 1..3 if sum(1 for (v, d) in free) > 1
            expr: sum(x[v, d] for (v, d) in free if v != w) >= 1
        """
    assert goal_terms(program_of(tmp_path, text, **TABLES)) == {
        "g[Amy,3]": {"x[Bob,3]": 1},
        "g[Bob,3]": {"x[Amy,3]": 1},
    }


@pytest.mark.parametrize(
    ("keys", "places", "warning"),
    [
        ("13/01/2026 02/01/2026 01/02/2026", [2, 1, 3], ""),
        ("03/01/2026 02/01/2026 01/01/2026", [3, 2, 1], ""),
        ("13.01.2026 02.01.2026 01.02.2026", [2, 1, 3], ""),
        ("14:00 9:30 11:00", [3, 1, 2], ""),
        ("2026-03 2025-12 2026-01", [3, 1, 2], ""),
        ("opening 2026-01-01 2026-01-02", [1, 2, 3], ""),
        ("2026-01-03 2026-01-02 2026-01-0l", [1, 2, 3], "'2026-01-0l' is not a date"),
    ],
)
@pytest.mark.parametrize("place", ["position(r)", "sum(1 for s in t if s <= r)"])
def test_dates_go_by_the_calendar(tmp_path, keys, places, warning, place):
    text = f"""
        tables: {{t: t.csv}}
        variables: {{x: }}
        goals: {{g: {{for: r in t, expr: "{place} * x >= 1"}}}}
        """
    program = program_of(tmp_path, text, t="k,v\n" + "".join(f"{k},1\n" for k in keys.split()))
    assert [row["x"] for row in goal_terms(program).values()] == places
    assert [warning in told.message for told in program.warnings] == [True] * bool(warning)


def test_dates_whose_reading_decides_a_comparison_are_warned_of(tmp_path):
    text = """
        parameters: {cut: 2026-01-02}
        tables: {t: t.csv}
        variables: {x: }
        goals: {g: "sum(x for r in t if r > cut) >= 1"}
        """
    assert program_of(tmp_path, text, t="k,v\n01/01/2026,1\n02/01/2026,1\n03/01/2026,1\n").warnings


def test_a_table_of_falling_numbers_keeps_its_order_and_says_so(tmp_path):
    text = """
        tables: {t: t.csv}
        variables: {x: }
        goals: {g: "first(SET) * x >= 1"}
        """
    for among, year, warnings in [("t", 2027, 1), ("distinct(t.year)", 2026, 0)]:
        program = program_of(tmp_path, text.replace("SET", among), t="year,v\n2027,1\n2026,1\n")
        assert (goal_terms(program), len(program.warnings)) == ({"g": {"x": year}}, warnings)


def test_an_index_steps_through_dates_with_a_warning(tmp_path):
    text = """
tables: {flow: flow.csv}
variables: {v: {for: t in flow}}
goals:
  g: {for: t in flow if position(t) == 2, expr: "v[t - 1] + 2 v[t + 1] >= 1"}
"""
    program = program_of(tmp_path, text, flow=TABLES["flow"])
    assert program.goals.expressions.matrix.times(np.array([100.0, 10, 1])).tolist() == [201]
    assert [warning.remedy for warning in program.warnings] == ["write prev(t)", "write next(t)"]
