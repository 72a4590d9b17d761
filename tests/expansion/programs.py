"""Small specifications in, plain dicts out."""

import pytest

import egpgen
from egpgen.expansion.expand import expand
from egpgen.spec.loading import load_file
from tests.helpers import spec_file


def program_of(folder, text, **tables):
    return expand(load_file(spec_file(folder, text, **tables)))


def terms_of(program, labels, matrix):
    """{row: {variable: coefficient}}."""
    variables = program.variables.labels.names()
    rows = {name: {} for name in labels.names()}
    names = list(rows)
    for row, column, value in zip(matrix.rows(), matrix.columns, matrix.values, strict=True):
        rows[names[row]][variables[column]] = value
    return rows


def goal_terms(program):
    return terms_of(program, *program.goals.expressions[:2])


def constraint_rows(program):
    """{name: (lower, terms, upper)}."""
    labels, matrix, lower, upper = program.constraints
    terms = terms_of(program, labels, matrix)
    return {name: (lower[n], terms[name], upper[n]) for n, name in enumerate(terms)}


def refusal(folder, text, name="spec.yaml", **tables):
    """The problems that building the specification reports."""
    with pytest.raises(egpgen.InputError) as caught:
        egpgen.build(spec_file(folder, text, name, **tables))
    assert all(problem.location and problem.remedy for problem in caught.value.problems)
    return caught.value.problems
