"""Comparisons of keys give what a person expects, or say why not."""

import pytest

from tests.expansion.programs import goal_terms, program_of, refusal

ROWS = """
    season,day,kind,ok,n
    2024/25,2024-01-14,grain,true,1
    2025/26,2024-01-15,protein,FALSE,10
    18-24,2024-01-02,veg,TRUE,100
"""


def summed(folder, condition, rows=ROWS):
    """The sum of n over the rows that pass, and the warnings."""
    program = program_of(
        folder,
        f"""
        parameters:
          {{now: 2024/25, band: 18-24, chosen: protein, protein: 60, far: 2030/31, spare: no}}
        tables: {{t: t.csv}}
        sets: {{kinds: [veg, grain, protein], plants: [grain, veg]}}
        variables: {{x: }}
        goals:
          g: x + sum(r.n * x for r in t if {condition}) >= 0
        """,
        t=rows,
    )
    return goal_terms(program)["g"]["x"] - 1, [warning.message for warning in program.warnings]


@pytest.mark.parametrize(
    ("condition", "total"),
    [
        ("r == now", 1),
        ("r != now", 110),
        ("r.season == band or r == 2025/26", 110),
        ("r in [now, 18-24]", 101),
        ("now in t", 111),
        ("r.kind == chosen", 10),
        ("r.n < protein", 11),
        ("r.n == t[now].n or r.n == t[18-24].n", 101),
        ("r.day != 2024-01-15", 101),
        ("r.day in [2024-01-15, 2024-01-02]", 110),
        ("r.day >= 2024-01-14", 11),
        ("r.ok == 1", 101),
        ("r.ok != 1", 10),
        ("r.kind in plants", 101),
        ('r.kind == "fish"', 0),
        ('r <= "2025/26"', 11),
    ],
)
def test_a_key_matches_as_it_is_spelled(tmp_path, condition, total):
    assert summed(tmp_path, condition) == (total, [])


@pytest.mark.parametrize(
    ("condition", "warning"),
    [
        ("r == far", "never equals text"),
        ("r.kind != 3", "never equals text"),
        ("r.kind in 1..3", "never equals text"),
        ('r.kind != "Veg"', "'veg' and 'Veg' are different keys"),
        ('r.kind == "grian"', "'grian' is not among the keys"),
        ('r.kind < "m"', "alphabetically"),
    ],
)
def test_a_comparison_that_cannot_be_meant_is_warned_of(tmp_path, condition, warning):
    (told,) = summed(tmp_path, condition)[1]
    assert warning in told


@pytest.mark.parametrize("condition", ["r.kind in plants", 'r.kind == "grain" or r.n > 50'])
def test_a_row_lost_to_letter_case_is_warned_of(tmp_path, condition):
    total, (told,) = summed(tmp_path, condition, ROWS.replace("grain", "Grain"))
    assert (total, "'Grain' and 'grain'" in told) == (100, True)


@pytest.mark.parametrize(
    ("members", "counts"),
    [
        ("[jan, feb, mar]", [1, 2, 3]),
        ("[w2, w10, w11]", [1, 2, 3]),
        ("[31/01/2026, 01/02/2026, 02/02/2026]", [1, 2, 3]),
        ("[2026-03-01, 2026-01-01, 2026-02-01]", [3, 1, 2]),
        ("[10, 2, 3]", [3, 1, 2]),
    ],
)
def test_members_are_ordered_by_value_or_else_as_listed(tmp_path, members, counts):
    program = program_of(
        tmp_path,
        f"""
        sets: {{months: {members}}}
        variables: {{x: {{for: m in months}}}}
        goals: {{g: {{for: m in months, expr: "sum(x[s] for s in months if s <= m) >= 1"}}}}
        """,
    )
    assert ([len(row) for row in goal_terms(program).values()], program.warnings) == (counts, ())


def with_goal(goal):
    return f"parameters: {{n: 4}}\nvariables: {{x: }}\ngoals:\n  g: {goal}"


@pytest.mark.parametrize("term", ["x/2n", "x/2 n", "1/2n * x", "x/2(n + 1)"])
def test_a_factor_that_might_be_part_of_the_divisor_is_refused(tmp_path, term):
    (problem,) = refusal(tmp_path, with_goal(f"{term} <= 5"))
    assert "part of the divisor" in problem.message


@pytest.mark.parametrize(("term", "factor"), [("1/2x", 0.5), ("n/2 x", 2), ("1/2 n * x", 2)])
def test_a_fraction_before_a_name_multiplies_it(tmp_path, term, factor):
    assert goal_terms(program_of(tmp_path, with_goal(f"{term} <= 5"))) == {"g": {"x": factor}}


@pytest.mark.parametrize(
    "loops",
    ["sum(x for x in 1..3)", "sum(n for n in 1..3)", "sum(sum(i for i in 1..2) for i in 1..3)"],
)
def test_an_index_that_hides_a_name_is_warned_of(tmp_path, loops):
    (warning,) = program_of(tmp_path, with_goal(f"x >= {loops}")).warnings
    assert "hides" in warning.message


@pytest.mark.parametrize("goal", ["x >= 2 and x <= 3", "x >= 2 if n > 1 else 1"])
def test_a_goal_is_one_comparison(tmp_path, goal):
    (problem,) = refusal(tmp_path, with_goal(goal))
    assert "declare each comparison apart" in problem.remedy


def test_one_end_of_a_goals_interval_may_be_infinite(tmp_path):
    goals = program_of(tmp_path, with_goal("20 <= x <= inf")).goals
    assert (goals.under.at.tolist(), goals.over.at.tolist()) == ([20], [])
    assert "is inf" in refusal(tmp_path, with_goal("x <= inf"))[0].message


@pytest.mark.parametrize("condition", ["r.ok == true", 'r.ok == "true"', "r.ok != False"])
def test_truth_has_one_meaning_in_any_spelling(tmp_path, condition):
    assert summed(tmp_path, condition) == (101, [])


def test_a_text_parameter_never_equals_a_number(tmp_path):
    total, [warning] = summed(tmp_path, "spare != 0")
    assert (total, "never equals text such as 'no'" in warning) == (111, True)
