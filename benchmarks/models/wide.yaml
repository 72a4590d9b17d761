description: A goal for each nutrient column of a wide table of foods. Made-up targets.
tables:
  foods: {file: foods.csv, missing: 0}
  needs: {file: needs.csv, key: nutrient}
variables:
  portion: {for: f in foods, upper: 5}
goals:
  supply:
    for: n in needs
    expr: sum(f[n.nutrient] * portion[f] for f in foods)
    target: n.amount
    under: [{at: 90%, slope: 1}, {at: 70%, slope: 2}]
    over: [{at: 110%, slope: 1}, {at: 130%, slope: 2}]
    normalize: percent
achievement: {lambda: 0.5}
