import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from egpgen.expansion.expand import expand
from egpgen.spec.loading import load_data
from tests.expansion.programs import constraint_rows, goal_terms, program_of, refusal
from tests.helpers import INF

MODEL = """
parameters: {rate: 2, half: rate / 4, pick: rice, day: 2026-01-05, code: 007}
tables:
  foods: {file: foods.csv}
  mix: {file: mix.csv, key: [food, week]}
sets:
  weeks: 1..3
  odd: [no, on, 01, 1, 007, São Paulo, 2026-01-05]
variables:
  a:
  b:
  a b:
  成本:
  buy: {for: f in foods}
  w: {for: t in weeks}
  k: {for: o in odd}
  use: {for: m in mix}
expressions:
  both: a + b + 1
  scaled: {for: t in weeks, expr: t * both}
  count: sum(1 for f in foods)
goals:
  g:
    expr: >-
      EXPRESSION
    under: [{at: 1, slope: 1}]
"""
TABLES = {
    "foods": "food,price,Energy (kcal),group,spare\nrice,2,350,grain,\nbeans,3,335,pulse,7\n"
    "oil,5,885,fat,\n",
    "mix": "food,week,share\nrice,1,0.5\nbeans,1.0,0.25\nrice,03,4\n",
}


@pytest.mark.parametrize(
    ("expression", "terms", "constant"),
    [
        ("3 a + 2b - a", {"a": 2, "b": 2}, 0),
        ("-2 (a - 3) / 4 + .5b + 1_000", {"a": -0.5, "b": 0.5}, 1001.5),
        ("1/2 a - -b", {"a": 0.5, "b": 1}, 0),
        ("2e1 a + 1E-2b", {"a": 20, "b": 0.01}, 0),
        ("2 × a − 3\u00a0·\u00a0b", {"a": 2, "b": -3}, 0),
        ("0.1 a + 0.2 a - 0.3 a + b", {"b": 1}, 0),
        ("`a b` + 2 成本", {"a b": 1, "成本": 2}, 0),
        ("half * a * rate", {"a": 1}, 0),
        ("scaled[3] - both + count", {"a": 2, "b": 2}, 5),
        ('buy["rice"] + buy[“oil”] + buy[pick]', {"buy[rice]": 2, "buy[oil]": 1}, 0),
        (
            'k["no"] + 2 k[01] + 3 k[1] + 4 k[code]',
            {"k[no]": 1, "k[01]": 2, "k[1]": 3, "k[007]": 4},
            0,
        ),
        ('k["Sa\u0303o Paulo"] + k[day]', {"k[São Paulo]": 1, "k[2026-01-05]": 1}, 0),
        ('foods["oil"].price * a + foods[pick]["energy (KCAL)"]', {"a": 5}, 350),
        (
            "sum(f.price * buy[f] + 1 for f in foods if f.price > 2)",
            {"buy[beans]": 3, "buy[oil]": 5},
            2,
        ),
        (
            'sum(buy[f] for f in foods if f.group in ["fat", "grain"] and not f == pick)',
            {"buy[oil]": 1},
            0,
        ),
        ('sum(f.spare * buy[f] for f in foods if f.spare != "")', {"buy[beans]": 7}, 0),
        ("sum(w[t] - w[t - 1] for t in weeks if t > 1)", {"w[1]": -1, "w[3]": 1}, 0),
        ("sum(w[t - 1] if t > 1 else 10 for t in weeks)", {"w[1]": 1, "w[2]": 1}, 10),
        ("sum(w[t - 1 if t > 1 else 3] * t for t in weeks)", {"w[1]": 2, "w[2]": 3, "w[3]": 1}, 0),
        ("sum(w[s] for t in weeks for s in 1..t)", {"w[1]": 3, "w[2]": 2, "w[3]": 1}, 0),
        ("sum(w[t] for t in weeks if 1 < t <= 2 or t not in 1..2)", {"w[2]": 1, "w[3]": 1}, 0),
        (
            "sum(m.share * w[t] for t in weeks for m in mix if m.week == t)",
            {"w[1]": 0.75, "w[3]": 4},
            0,
        ),
        (
            "sum(use[f, 1] for f in foods if (f, 1) in mix)",
            {"use[rice,1]": 1, "use[beans,1.0]": 1},
            0,
        ),
        ("sum(mix[f, 1].share * a for f in foods if (f, 1) in mix)", {"a": 0.75}, 0),
        (
            "sum(buy[f] for f in foods for h in foods if f < h)",
            {"buy[rice]": 2, "buy[beans]": 1},
            0,
        ),
        (
            "sum(a for g in distinct(mix.food)) + sum(b for c in columns(foods))",
            {"a": 2, "b": 4},
            0,
        ),
        ("a + sum(1 / 0 * buy[5] for t in 1..0)", {"a": 1}, 0),
        ("a + (1 / 0 if rate > 5 else 1)", {"a": 1}, 1),
        (
            "sum(a for f in foods for t in weeks if f.price + t == 4 and t < 2 and f.spare > 0)",
            {"a": 1},
            0,
        ),
    ],
)
def test_an_expression_expands_to_its_terms(tmp_path, expression, terms, constant):
    program = program_of(tmp_path, MODEL.replace("EXPRESSION", expression), **TABLES)
    assert goal_terms(program) == {"g": pytest.approx(terms)}
    assert program.goals.expressions.constant.tolist() == [constant]


@pytest.mark.parametrize(
    ("expression", "caret_at", "words"),
    [
        ("a * b", "b", "cannot multiply a by b"),
        ('(a + 1) * buy["oil"]', "buy", "a by buy[oil]"),
        ("3 / a", "a", "cannot divide by a"),
        ("a / (rate - 2)", "rate", "division by zero"),
        ("sum(a / (t - 2) for t in weeks)", "t - 2", "(where t = 2)"),
        ("1e308 * 10 + a", "10 ", "overflows"),
        ("1e999 a", "1e999", "overflows"),
        ("inf * a", "a", "infinite coefficient"),
        ("a + (inf - inf)", "inf)", "undefined"),
        ("a + nan", "nan", "unknown name 'nan'"),
        ("a + rat", "rat", "did you mean 'rate'"),
        ("buy[rice]", "rice", "unknown name"),
        ('buy["ryce"]', '"ryce"', "the nearest is 'rice'"),
        ("sum(w[t - 1] for t in weeks)", "t - 1", "w has no key '0' (where t = 1)"),
        ("buy", "buy", "needs an index"),
        ("use[1]", "use", "takes 2 indices, not 1"),
        ("w[a]", "a]", "must be known before solving"),
        ("sum(f.prise * a for f in foods)", "prise", "did you mean 'price'"),
        ("sum(t.price * a for t in weeks)", "t.price", "only a table's row"),
        ("sum(a for t in rate)", "rate", "not a set"),
        ("sum(a for t in 1..2.5)", "2.5", "cannot end at 2.5"),
        ("sum(a for t in weeks if t)", "t)", "not a condition"),
        ("sum(a for t in weeks if a > 1)", "a >", "must be known"),
        ("sum(o * a for o in odd)", "o *", "'no' is not a number"),
        ("a & 2", "&", "no meaning"),
        ("1,000 a", ",", "no grouping"),
        ("(a + b", "b", "ends where ')'"),
        ("a b", "b", "backticks"),
        ("50% * a", "%", "percentage"),
        ("sin(a)", "sin", "not a function"),
        ('__import__("os")', "__import__", "not a function"),
        ('row("COST")', "row", "there is none"),
    ],
)
def test_a_mistake_is_located_to_the_character(tmp_path, expression, caret_at, words):
    (problem,) = refusal(tmp_path, MODEL.replace("EXPRESSION", expression), **TABLES)
    assert words in str(problem)
    assert problem.location.line == 24
    assert problem.excerpt[problem.caret :].startswith(caret_at)


@pytest.mark.parametrize(("name", "expression"), [("e1", "2e1"), ("e", "2e-1"), ("E1x", "3E1x")])
def test_an_exponent_that_could_be_a_name_is_refused(tmp_path, name, expression):
    (problem,) = refusal(
        tmp_path, f"variables: {{{name}: , x: }}\ngoals: {{g: x + {expression} >= 1}}"
    )
    assert f"times '{name}'" in problem.message


def test_comparisons_become_bounded_rows(tmp_path):
    program = program_of(
        tmp_path,
        """
        variables: {x: , y: , inf: }
        constraints:
          a: 2 x + 1 <= y + 5
          b: 5 <= x
          c: x == y
          d: 9 ≥ x + 1 ≥ 2
          e: y <= x <= 3 inf
        goals: {g: x = 1}
        """,
    )
    assert constraint_rows(program) == {
        "a": (-INF, {"x": 2, "y": -1}, 4),
        "b": (5, {"x": 1}, INF),
        "c": (0, {"x": 1, "y": -1}, 0),
        "d": (1, {"x": 1}, 8),
        "e[lower]": (0, {"x": 1, "y": -1}, INF),
        "e[upper]": (-INF, {"x": 1, "inf": -3}, 0),
    }


def test_a_sum_of_many_written_terms_needs_no_recursion():
    spec = {"variables": {"x": None}, "goals": {"g": " + ".join(["x"] * 5000) + " >= 1"}}
    assert goal_terms(expand(load_data(spec))) == {"g": {"x": 5000}}


def test_a_long_chain_of_definitions_may_stand_in_any_order():
    parameters = {f"p{n}": f"p{n + 1} + 1" for n in range(3000)} | {"p3000": 0}
    spec = {"parameters": parameters, "variables": {"x": None}, "goals": {"g": "p0 * x >= 1"}}
    assert goal_terms(expand(load_data(spec))) == {"g": {"x": 3000}}


def test_a_join_costs_its_matches_and_not_the_product(tmp_path, monkeypatch):
    monkeypatch.setenv("EGPGEN_MAX_COMBINATIONS", "2000")
    rows = "".join(f"g{n},i{n % 7},{n + 1}\n" for n in range(1000))
    program = program_of(
        tmp_path,
        """
        tables: {terms: terms.csv}
        sets: {items: distinct(terms.item), names: distinct(terms.goal)}
        variables: {x: {for: i in items}}
        goals:
          g:
            for: g in names
            expr: sum(t.coef * x[i] for t in terms for i in items
              if i == t.item and t.coef > 0 and g == t.goal) >= 1
        """,
        terms="goal,item,coef\n" + rows,
    )
    assert goal_terms(program)["g[g999]"] == {"x[i5]": 1000}


def test_keys_that_nearly_match_in_a_join_are_warned_of(tmp_path):
    text = """
        tables: {terms: terms.csv}
        variables: {x: }
        goals:
          g:
            for: g in ["North", "South"]
            expr: sum(x for t in terms if t.region == g) >= 1
        """
    (warning,) = program_of(tmp_path, text, terms="id,region\n1,North\n2,south\n3,East\n").warnings
    assert "'south' and 'South'" in warning.message
    assert not program_of(tmp_path, text, terms="id,region\n1,North\n2,South\n3,East\n").warnings


_CONDITIONS = [
    "t.a == i", "j == t.b", "t.b != j", "t.c > i", "i < j", "t.a + 1 == j", "j == 2",
    "(t.a == j or t.b == i)", "not t.c in [1, 3]", "(t.a, t.b) == (i, j)", "t.c >= 2", "i > 1",
]  # fmt: skip


@given(
    st.lists(st.tuples(*[st.integers(1, 3)] * 3), min_size=1, max_size=8),
    st.lists(st.sampled_from(_CONDITIONS), min_size=1, max_size=4),
    st.sampled_from(["for t in T for j in S", "for j in S for t in T"]),
)
def test_planned_loops_agree_with_python_comprehensions(rows, conditions, loops):
    records = [dict(zip("nabc", (n, *row), strict=True)) for n, row in enumerate(rows)]
    clauses = f"{loops} if {' and '.join(conditions)}"
    spec = {
        "tables": {"T": {"rows": records}},
        "sets": {"S": [1, 2, 3]},
        "variables": {"x": {"for": "j in S"}},
        "goals": {"g": {"for": "i in 1..3", "expr": f"sum(t.c * x[j] {clauses}) >= 1"}},
    }
    found = goal_terms(expand(load_data(spec)))
    names = {"T": [type("Row", (), record) for record in records], "S": [1, 2, 3]}
    for i, j in itertools.product([1, 2, 3], repeat=2):
        expected = eval(f"sum(t.c * (j == {j}) {clauses})", {**names, "i": i})
        assert found[f"g[{i}]"].get(f"x[{j}]", 0) == expected
