name: ward
description: Two weeks on a ward. All figures are made up.
sets:
  people: [Amara, Ben, Chidi, Dora, Emil, Farah, Gus, Hana]
  days: 1..14
  shifts: [early, late]
variables:
  works: {for: "p in people, d in days, s in shifts", type: binary}
constraints:
  one_shift: {for: "p in people, d in days", expr: "sum(works[p, d, s] for s in shifts) <= 1"}
  rest: {for: "p in people, d in days if d > 1", expr: 'works[p, d - 1, "late"] + works[p, d, "early"] <= 1'}
goals:
  cover: {for: "d in days, s in shifts", expr: "sum(works[p, d, s] for p in people) >= 3", weight: 2}
  contract: {for: p in people, expr: "sum(works[p, d, s] for d in days for s in shifts) = 10"}
  leave: {for: d in 1..4, expr: 'sum(works["Ben", d, s] for s in shifts) <= 0', weight: 3}
