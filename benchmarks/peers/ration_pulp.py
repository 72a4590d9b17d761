"""An LP file for each ration scenario, from a PuLP loop: ration_pulp.py FOLDER OUTPUT_FOLDER."""

import sys
from pathlib import Path

from plain_tables import numbers_by_key
from pulp import LpAffineExpression, LpConstraint, LpConstraintEQ, LpConstraintLE, LpProblem

# A goal's pieces: name, length as a share of the need, sign in the goal's row, slope.
PIECES = (
    ("under1", 0.2, 1, 1),
    ("under2", None, 1, 3),
    ("inside", 0.5, -1, 0),
    ("over1", None, -1, 0.2),
)

folder, output = map(Path, sys.argv[1:])
foods, prices = numbers_by_key(folder / "foods.csv"), numbers_by_key(folder / "prices.csv")
needs = numbers_by_key(folder / "needs.csv")["adult"]


def ration(budget: float, lambda_: float) -> LpProblem:
    problem = LpProblem("ration")
    portions = {food: problem.add_variable(f"portion_{food}", 0, 3) for food in foods}
    spending = {portions[food]: prices[food][0] / 10000 for food in foods}
    problem.addConstraint(LpConstraint(spending, LpConstraintLE, "spending", budget))
    worst = problem.add_variable("worst", 0)
    costs = {worst: 1 - lambda_}
    for n, need in enumerate(needs):
        supply = {portions[food]: content[n] for food, content in foods.items() if content[n]}
        penalty = {worst: -1}
        for name, share, sign, slope in PIECES:
            piece = problem.add_variable(f"{name}_{n}", 0, share and share * need)
            supply[piece] = sign
            if slope:
                penalty[piece] = slope * 100 / need
                costs[piece] = lambda_ * slope * 100 / need
        problem.addConstraint(LpConstraint(supply, LpConstraintEQ, f"supply_{n}", need))
        problem.addConstraint(LpConstraint(penalty, LpConstraintLE, f"largest_{n}", 0))
    problem.setObjective(LpAffineExpression(costs))
    return problem


output.mkdir()
for scenario, settings in numbers_by_key(folder / "scenarios.csv").items():
    ration(*settings).writeLP(output / f"{scenario}.lp")
