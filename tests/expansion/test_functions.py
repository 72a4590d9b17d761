"""Powers, remainders and functions of numbers."""

import math

import pytest

from tests.expansion.programs import goal_terms, program_of, refusal


def model(expression, parameters="n: 7, r: 0.05"):
    return f"""
        parameters: {{{parameters}}}
        sets: {{T: 1..4}}
        variables: {{x: }}
        goals:
          g: ({expression}) * x >= 1
        """


def value_of(folder, *arguments):
    program = program_of(folder, model(*arguments))
    assert not program.warnings
    return goal_terms(program)["g"].get("x", 0)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("sum(5 / (1 + r)^t for t in 1..3)", 13.616240147),
        ("2 ** 3 ^ 2", 512),
        ("-2^2 + 2^-1 + 3n^2", 143.5),
        ("(-2)^3", -8),
        ("n % 4 + 10 mod 4 + mod(-1, n) + n%2", 12),
        ("sum(d for d in 0..13 if d % 7 >= 5)", 36),
        ("0.3 mod 0.1", 0),
        ("n mod -4 + (n + 0) % -4", -2),
        ("3000000001 mod 1000", 1),
        ("abs(3 - n) + min(n, 9, 8) + max([1, n])", 18),
        ("max(t * (5 - t) for t in T) + min(t for t in T if t > 2)", 9),
        ("sum(1 for t in T for s in t..min(t + 1, 4))", 7),
        ("sum(max(s for s in 1..t) for t in T)", 10),
        ("min(inf, n)", 7),
        ("sum(s if 2 / (t - 1) >= 1 else 0 for t in T for s in 2..t)", 7),
        ("1 + sum(t for t in 1..0 if t == first(1..0))", 1),
        ("floor(-n / 2) + 10 ceil(n / 2)", 36),
        ("ceil(0.1 * 3 * 10) + floor(0.29 * 100)", 32),
        ("round(2.5) - round(-0.5) + round(1.005, 2) + round(1250, -2)", 1305.01),
        ("sqrt(16) + exp(1) + log(3) + log(1000, 10)", 7 + math.e + math.log(3)),
        ("len(T) + len([1, 5]) + sum(len(1..t) for t in T)", 16),
    ],
)
def test_a_constant_expression_has_its_value(tmp_path, expression, value):
    assert value_of(tmp_path, expression) == pytest.approx(value, rel=1e-10)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("sum(log(t - 1) for t in T)", "log(0) has no finite value (where t = 1)"),
        ("sqrt(-n)", "sqrt(-7) has no finite value"),
        ("(-8)^(1/3)", "has no finite value"),
        ("10^400", "has no finite value"),
        ("n mod 0", "division by zero"),
        ("90% n", "percentage or a remainder"),
        ("n mod 2n", "part of the divisor"),
        ("max(t for t in T if t > 9)", "of nothing"),
        ("sqrt(1, 2)", "cannot take 2 arguments"),
        ("flor(n)", "did you mean 'floor'"),
        ("ln(n)", "write log(a)"),
        ("n // 2", "floor(a / b)"),
        ("sqrt(x)", "must be known before solving"),
        ("x mod 2", "must be known before solving"),
        ("2^x", "must be known before solving"),
        ("n(2)", "n * (...)"),
        ("len(n)", "not a set"),
    ],
)
def test_a_value_that_does_not_exist_is_refused(tmp_path, expression, words):
    (problem,) = refusal(tmp_path, model(expression))
    assert words in str(problem)


@pytest.mark.parametrize(
    "name", ["max", "min", "next", "first", "len", "log", "mod", "union", "minus", "position"]
)
def test_a_declared_name_wins_over_a_word_of_the_language(tmp_path, name):
    expression = f"2 {name} + {name} * 3 - {name} + sum(1 for t in 1..{name} if t < {name})"
    assert value_of(tmp_path, expression, f"{name}: 3") == 14
    text = f"""
        variables: {{{name}: {{for: t in 1..2}}}}
        goals: {{g: "2 {name}[1] - 3{name}[2] + sum(4 {name}[t] for t in 1..2) >= 1"}}
        """
    assert goal_terms(program_of(tmp_path, text)) == {"g": {f"{name}[1]": 6, f"{name}[2]": 1}}


def test_text_that_reads_like_an_operation_on_sets_stays_text(tmp_path):
    expression = 'sum(1 for k in ["a minus b", "c"] if k == label)'
    assert value_of(tmp_path, expression, "a: 1, b: 2, label: a minus b") == 1
