description: Sparse sums that should each stay within a band. Made-up data.
tables:
  terms: {file: terms.csv, key: [goal, item]}
  bands: {file: goals.csv, key: goal}
sets:
  items: distinct(terms.item)
variables:
  amount: {for: i in items, upper: 10}
goals:
  band:
    for: b in bands
    expr: sum(t.coef * amount[t.item] for t in terms if t.goal == b)
    under: [{at: b.low, slope: 1}, {at: b.low - 10, slope: 2}]
    over: [{at: b.high, slope: 1}, {at: b.high + 10, slope: 2}]
    weight: b.weight
achievement: {lambda: 0.5}
