description: A knapsack with several weights and several profits for each item.
tables:
  weights: {file: weights.csv, key: [row, item]}
  profits: {file: profits.csv, key: [row, item]}
  limits: {file: limits.csv, key: row}
sets:
  items: distinct(weights.item)
variables:
  take: {for: i in items, type: binary}
constraints:
  room:
    for: r in limits
    expr: sum(w.value * take[w.item] for w in weights if w.row == r) <= r.value
goals:
  profit:
    for: r in limits
    maximize: sum(p.value * take[p.item] for p in profits if p.row == r)
