"""The bands model in PuLP, without its slow operators: bands_pulp.py FOLDER OUTPUT."""

import sys
from pathlib import Path

from plain_tables import numbers_by_key, rows
from pulp import LpAffineExpression, LpConstraint, LpConstraintEQ, LpConstraintLE, LpProblem

folder, output = map(Path, sys.argv[1:])
bands = numbers_by_key(folder / "goals.csv")
problem = LpProblem("bands")
amounts = {}
values = {goal: {} for goal in bands}
for goal, item, coef in rows(folder / "terms.csv"):
    if item not in amounts:
        amounts[item] = problem.add_variable(f"amount_{item}", 0, 10)
    values[goal][amounts[item]] = float(coef)

worst = problem.add_variable("worst", 0)
costs = {worst: 0.5}
for goal, (low, high, weight) in bands.items():
    value, penalty = values.pop(goal), {worst: -1}
    for name, upper, sign, slope in (
        ("under1", 10, 1, 1),
        ("under2", None, 1, 2),
        ("inside", high - low, -1, 0),
        ("over1", 10, -1, 1),
        ("over2", None, -1, 2),
    ):
        piece = problem.add_variable(f"{name}_{goal}", 0, upper)
        value[piece] = sign
        if slope:
            penalty[piece], costs[piece] = weight * slope, 0.5 * weight * slope
    problem.addConstraint(LpConstraint(value, LpConstraintEQ, f"band_{goal}", low))
    problem.addConstraint(LpConstraint(penalty, LpConstraintLE, f"largest_{goal}", 0))
problem.setObjective(LpAffineExpression(costs))

if output.suffix == ".lp":
    problem.writeLP(output)
else:
    problem.writeMPS(output)
