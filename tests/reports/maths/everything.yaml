# Only ever shown, so its tables need not exist.
name: everything
description: Each construct of the language, once.
parameters: {rate: 0.01, budget: 2.5e6, season: winter, half: budget / 2, start: 2026-01-05, α: 0.3}
tables:
  hours: {file: absent.csv, key: time, missing: {need: 0}}
  plants: {file: plants.xlsx, sheet: Sites, range: B4:F30}
  arcs: {file: arcs.csv, key: [from, to]}
  other: other.csv
sets:
  W: [ann, bob, "Mary Jo"]
  weeks: 1..52
  N: distinct(arcs.from) union distinct(arcs.to) minus ["depot"]
variables:
  q: {for: t in hours, upper: 80, description: the release in an hour}
  open: {for: p in plants, type: binary}
  make: {for: p in plants, type: integer, lower: p.least, upper: 'p["Capacity (t/h)"]'}
  load: {for: w in W, lower: -inf}
  flow: {for: "(i, j) in arcs"}
  calcium:
  phosphorus: {lower: 1}
expressions:
  npv: sum((t.price - other[t].price) * q[t] / (1 + rate)^(position(t) - 1) for t in hours)
  odd: 1/2 calcium - (calcium - phosphorus) * 2 + sqrt(rate + 1) * floor(budget / 7) * (len(W) mod 2) + -3 calcium - sum(load[w] for w in W) * 2
constraints:
  node: {for: 'n in N if n not in ["a"] and (n != "b" or α > 0)', expr: "sum(flow[i, n] for (i, n) in arcs) = sum(flow[a] for a in arcs if a.from == n and a.cost <= 9)"}
  batch: {for: p in plants, when: "open[p]", expr: "make[p] >= 50"}
  shut: {for: p in plants, when: "not open[p]", expr: "make[p] = 0"}
  ramp: {for: t in hours, expr: "abs(q[t] - (0 if t == first(hours) else prev(t).need if t.need > 1 else q[prevw(t, 2)])) <= 5"}
goals:
  profit: {maximize: npv - 20, ideal: 1e6}
  fair: {minimize: "max(load[w] for w in W) - min(load[w] for w in W)", priority: 2}
  staff: {expr: "sum(open[p] for p in plants) = 40", weight: {under: 4, over: 2}, priority: {under: 1, over: 3}}
  mix: {expr: 1.5 <= calcium / phosphorus <= 2, per: 800}
  smooth: {for: t in hours if t != first(hours), expr: "q[t] = q[prev(t)]", power: 2}
  level: {expr: calcium = 3, power: {exponent: 3, error: 0.001, to: 500}, big_m: 1000}
  few: {expr: "sum(missed(smooth[t]) for t in hours if t != first(hours)) + penalty(mix) <= 3", priority: 2}
  out:
    for: p in plants
    expr: make[p]
    target: p.plan + 5
    under: [{at: 100%, slope: 1}, {at: 80%, jump: 20, slope: 0}, {at: 50%, hard: true}]
    over: 2
    priority: p.rank
    normalize: percent
achievement: {lambda: 0.4, levels: {1: {relative_tolerance: 0.1, goal_tolerance: 2}, 2: {method: chebyshev}}}
