"""The bands model in Pyomo, with numbered names: bands_pyomo.py FOLDER OUTPUT."""

import sys
from pathlib import Path

from plain_tables import numbers_by_key, rows
from pyomo.environ import ConcreteModel, ConstraintList, Objective, Var, quicksum

folder, output = map(Path, sys.argv[1:])
bands = numbers_by_key(folder / "goals.csv")
terms = {goal: {} for goal in bands}
for goal, item, coef in rows(folder / "terms.csv"):
    terms[goal][item] = float(coef)

model = ConcreteModel()
items = dict.fromkeys(item for row in terms.values() for item in row)
model.amount = Var(list(items), bounds=(0, 10))
model.worst = Var(bounds=(0, None))
uppers = {"under1": 10, "under2": None, "inside": None, "over1": 10, "over2": None}
for name, upper in uppers.items():
    model.add_component(name, Var(list(bands), bounds=(0, upper)))

model.rows = ConstraintList()
penalties = []
for goal, (low, high, weight) in bands.items():
    under1, under2, inside, over1, over2 = (model.component(name)[goal] for name in uppers)
    inside.setub(high - low)
    value = quicksum(coef * model.amount[item] for item, coef in terms[goal].items())
    penalties.append(weight * under1 + weight * over1 + 2 * weight * under2 + 2 * weight * over2)
    model.rows.add(value + under1 + under2 - inside - over1 - over2 == low)
    model.rows.add(penalties[-1] <= model.worst)
model.achievement = Objective(expr=0.5 * quicksum(penalties) + 0.5 * model.worst)
model.write(str(output))
