description: A food ration on a tight budget. Made-up data.
parameters:
  budget: 0.25
tables:
  foods: {file: foods.csv, key: food}
  prices: {file: prices.csv, key: food}
  needs: {file: needs.csv, key: group}
sets:
  nutrients: columns(foods)
variables:
  portion: {for: f in foods, upper: 3}
constraints:
  spending: sum(prices[f].per_tonne / 10000 * portion[f] for f in foods) <= budget
scales:
  enough:
    under: [{at: 100%, slope: 1}, {at: 80%, slope: 3}]
    over: [{at: 150%, slope: 0.2}]
goals:
  supply:
    for: n in nutrients
    expr: sum(f[n] * portion[f] for f in foods)
    target: needs["adult"][n]
    scale: enough
    normalize: percent
achievement: {lambda: 0.5}
