import pytest

import egpgen
from tests.expansion.programs import constraint_rows, goal_terms, program_of, refusal
from tests.helpers import FIXTURES, INF, shared, spec_file

GOAL = "variables: {x: }\ngoals: {g: x >= 1}\n"


def goal(keys):
    return f"variables: {{x: {{upper: 500}}}}\ngoals:\n  g: {{expr: x, {keys}}}\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (GOAL + "parameters: {a: b + 1, b: 2 c, c: a}", 3, "a -> b -> c -> a"),
        (GOAL + "expressions: {e: e + x}", 3, "e -> e"),
        (GOAL + "parameters: {a: 1 / 0}", 3, "division by zero"),
        (GOAL + "parameters: {x: 1}", 1, "has the name of a parameter"),
        (
            GOAL + "parameters: {rate: 1, b: rte / 2}\nconstraints: {c: x <= b}",
            3,
            "did you mean 'rate'",
        ),
        (GOAL + "sets: {s: [a, b, a]}", 3, "listed twice"),
        (GOAL + "sets: {s: [1..5]}", 3, "without brackets"),
        (GOAL + "constraints: {c: x + 1}", 3, "must be a comparison"),
        (GOAL + "constraints: {c: x < 1}", 3, "cannot state"),
        (GOAL + "constraints: {c: 1 <= x >= 0}", 3, "cannot state"),
        (GOAL + "constraints: {c: 5 <= x <= 3}", 3, "no value lies from 5 up to 3"),
        (GOAL + "achievement: {lambda: 1.5}", 3, "from 0 to 1"),
        (GOAL + "achievement: {method: weighted, lambda: 0.5}", 3, "means lambda 1"),
        (GOAL + "achievement: {method: extended}", 3, "needs a lambda"),
        (GOAL + "achievement: {method: lexicographic}", 3, "priority"),
        (GOAL + "achievement: {levels: {2: {lambda: 0}}}", 3, "no goal has priority 2"),
        (GOAL + "tables: {t: {file: absent.csv}}", 3, "cannot read"),
        (GOAL + "tables: {t: {key: a}}", 3, "either 'file' or 'rows'"),
        (GOAL + "big_m: 0", 3, "above 0"),
        ("variables: {x: {upper: -1}}\ngoals: {g: x >= 1}", 1, "'lower' is 0 unless given"),
        (
            "variables: {x: {type: integer, lower: 0.2, upper: 0.8}}\ngoals: {g: x >= 1}",
            1,
            "no whole value",
        ),
        ("variables: {x: {type: binary, upper: 5}}\ngoals: {g: x >= 1}", 1, "outside 0 to 1"),
        ("variables: {x: , y: {upper: x}}\ngoals: {g: x >= 1}", 1, "must be known"),
        (
            "variables: {x: {for: i in 1..2}, 'x[1]': }\ngoals: {g: '`x[1]` >= 1'}",
            1,
            "already used",
        ),
        ("variables: {x: , y: }\ngoals: {g: y <= x <= 5}", 2, "write two goals"),
        (
            "variables: {x: }\ngoals: {g: {expr: x >= 1, target: 2}}",
            2,
            "both a comparison and 'target'",
        ),
        ("variables: {x: }\ngoals: {g: {expr: x >= 0, normalize: percent}}", 2, "percent of 0"),
        (goal("target: 5"), 3, "does not say which values"),
        (goal("scale: soft"), 3, "no scale 'soft'"),
        (goal("under: [{at: 90, slope: 1}, {at: 100, slope: 2}]"), 3, "go from 90 to 100"),
        (goal("over: [{at: 9, slope: 1}, {at: 9, slope: 2}]"), 3, "two slopes start at 9"),
        (goal("under: [{at: 9, slope: 1}], over: [{at: 5, slope: 1}]"), 3, "no value satisfies g"),
        (goal("under: [{at: 9, slope: -1}]"), 3, "the slope is -1"),
        (goal("under: [{at: 9, jump: -1}]"), 3, "the jump is -1"),
        (goal("under: [{at: 9}]"), 3, "does nothing"),
        (goal("under: [{at: 9, hard: true}, {at: 5, slope: 1}]"), 3, "follow a hard one"),
        (goal("under: [{at: 9, hard: true, slope: 1}]"), 3, "never passed"),
        (goal("under: [{at: 90%, slope: 1}]"), 3, "there is none here"),
        (goal("under: [{at: 9, slope: 1}], weight: -2"), 3, "the weight is -2"),
        (goal("under: [{at: 9, slope: 1e300}], weight: 1e300"), 3, "overflows"),
        (goal("under: [{at: 9, slope: 1}], priority: 1.5"), 3, "the priority is 1.5"),
        (goal("under: [{at: 9, slope: 1}], normalize: percnt"), 3, "did you mean 'percent'"),
    ],
)
def test_a_wrong_declaration_is_refused_with_its_line(tmp_path, text, line, words):
    (problem,) = refusal(tmp_path, text)
    assert words in str(problem)
    assert problem.location.line == line


def test_independent_mistakes_are_reported_together_and_their_echoes_are_not(tmp_path):
    problems = refusal(
        tmp_path,
        """
        parameters: {a: 1 / 0, b: a + 1}
        variables: {x: , y: {upper: b}}
        constraints: {c: x * x <= 1}
        goals: {g: y >= 1, h: z >= 1}
        """,
    )
    assert [problem.location.line for problem in problems] == [1, 3, 4]


TABLE_MODEL = """
tables: {t: {file: t.csv KEYS}}
variables: {x: {for: r in t}}
goals:
  g: sum(r.v * x[r] for r in t) >= 1
"""


@pytest.mark.parametrize(
    ("table", "keys", "places", "words"),
    [
        ("k,v\na,1\nb,\nc,\n", "", [(3, 2), (4, 2)], "missing: 0"),
        ("k,v\na,1\nb,two\n", ", missing: 0", [(3, 2)], "'two'"),
        ("k,v\na,#N/A\n", ", missing: 0", [(2, 2)], "#N/A"),
        ('k,v\na,"1,234"\n', "", [(2, 2)], "decimal:"),
        ("k,v\na,1\nb,2\na,3\n", "", [(4, 1)], "is repeated; it is first at"),
        ("k,v\n7,1\n7.0,2\n", "", [(3, 1)], "is repeated"),
        ("k,v\na,1\n,2\n", ", missing: 0", [(3, 1)], "is blank"),
        ("k,v\n#N/A,1\n", "", [(2, 1)], "#N/A"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row_and_column(tmp_path, table, keys, places, words):
    problems = refusal(tmp_path, TABLE_MODEL.replace(" KEYS", keys), t=table)
    assert [problem.location[1:] for problem in problems] == places
    assert problems[0].location.file.endswith("t.csv")
    assert words in str(problems[0])


def test_missing_fills_blanks_and_unused_cells_may_hold_anything(tmp_path):
    text = TABLE_MODEL.replace(" KEYS", ", missing: 5")
    program = program_of(tmp_path, text, t="k,v,note\n01001,,#N/A\nno,2,\n")
    assert goal_terms(program) == {"g": {"x[01001]": 5, "x[no]": 2}}


def test_a_whole_number_is_one_key_in_a_set_a_csv_and_a_workbook(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["week", "v"], [7.0, 3]):
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    text = """
        tables: {a: a.csv, b: b.xlsx}
        variables: {x: {for: w in 7..7}}
        goals:
          g: sum(a[w].v * b[w].v * x[w] for w in [7]) >= 1
        """
    assert goal_terms(program_of(tmp_path, text, a="week,v\n7,2\n")) == {"g": {"x[7]": 6}}


def test_keys_with_commas_get_distinct_names(tmp_path):
    text = """
        tables: {t: {file: t.csv, key: [a, b]}}
        variables: {x: , s: {for: r in t}}
        goals: {g: x >= 1}
        """
    program = program_of(tmp_path, text, t='a,b\n"p,q",r\np,"q,r"\n')
    assert program.variables.labels.names() == ["x", 's["p,q",r]', 's[p,"q,r"]']


def test_bounds_and_types(tmp_path):
    program = program_of(
        tmp_path,
        """
        variables:
          a: {lower: -inf, upper: -2}
          b: {type: integer, lower: -1.5, upper: 0.1 * 30}
          c: {type: binary}
          d: {lower: -.inf, upper: null}
        goals: {g: a >= 1}
        """,
    )
    _, lower, upper, integer = program.variables
    assert list(zip(lower, upper, integer, strict=True)) == [
        (-INF, -2, False),
        (-1, 3, True),
        (0, 1, True),
        (-INF, INF, False),
    ]


@pytest.mark.parametrize(
    ("keys", "penalty"),
    [
        ("under: [{at: 100, slope: 1}, {at: 90, slope: 3}]", 10 + 3 * 40),
        ("under: [{at: 100, slope: 2, jump: 7}], weight: 3, normalize: 4", 3 * (25 + 7)),
        ("under: [{at: 50%, slope: 1}], target: 400, normalise: percent", 150 / 4),
        ("under: [{at: 200, slope: 1}], over: [{at: 400, slope: 1}], normalize: percent", 75),
        ("over: [{at: -10, slope: 1}], normalize: percent", 600),
        ("over: [{at: 40, slope: 1}], normalize: euclidean", 2),
        ("under: [{at: 60, slope: 1}, {at: 50, slope: 1, jump: 9}]", 10),
        ("under: [{at: 60, jump: 2}, {at: 30 + 30, slope: 1, jump: 3}]", 15),
        ("under: [{at: 70, slope: 1}, {at: 60, slope: 0}]", 10),
    ],
)
@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_the_penalty_of_a_value_of_fifty(tmp_path, keys, penalty, formulation):
    variables = "variables: {x: {lower: 10, upper: 10}, y: {lower: 5, upper: 5}}"
    path = spec_file(tmp_path, f"{variables}\ngoals:\n  g: {{expr: 3x + 4y, {keys}}}")
    assert egpgen.solve(path, formulation=formulation).objective == pytest.approx(penalty)


def test_a_jump_that_ends_a_slope_without_saying_so_is_warned_of(tmp_path):
    (warning,) = program_of(tmp_path, goal("over: [{at: 1, slope: 1}, {at: 2, jump: 1}]")).warnings
    assert "stops rising" in warning.message


def test_a_base_gives_its_rows_columns_and_objective(tmp_path):
    program = program_of(
        tmp_path,
        f"""
        base: '{FIXTURES / "repair/plant.lp"}'
        variables: {{extra: }}
        constraints:
          more: row("demand_b") + extra >= column("north_a")
        goals:
          soft: {{rows: [supply_?orth, demand_*]}}
          cost: row("cost") <= 1
        """,
    )
    assert constraint_rows(program) == {
        "supply_south": (-INF, {"south_a": 1, "south_b": 1}, 50),
        "more": (0, {"north_a": -1, "north_b": 1, "south_b": 1, "extra": 1}, INF),
    }
    assert goal_terms(program)["cost"] == {"north_a": 4, "north_b": 6, "south_a": 5, "south_b": 3}
    assert program.goals.under.edge.tolist() == [-INF, 80, 50, -INF]
    assert program.goals.over.edge.tolist() == [60, INF, INF, 1]


def test_a_pattern_that_matches_no_row_is_refused(tmp_path):
    text = f"base: '{FIXTURES / 'repair/plant.lp'}'\ngoals: {{g: {{rows: demand_c}}}}"
    assert "did you mean 'demand_" in refusal(tmp_path, text)[0].remedy


@pytest.mark.parametrize(
    ("file", "goal", "expected"),
    [("afiro", 'row("COST") <= -500', 35.246857), ("e226", 'row("...000") <= -20', 20 - 11.638929)],
)
@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
def test_a_goal_on_the_objective_of_a_netlib_model(solver, file, goal, expected):
    spec = {"base": shared(f"data/netlib/{file}.mps.gz"), "goals": {"cost": goal}}
    assert egpgen.solve(spec, solver=solver).objective == pytest.approx(expected, abs=1e-6)
