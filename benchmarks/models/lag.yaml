description: Stock carried from week to week, for each product. Made-up data.
tables:
  products: {file: products.csv, key: product}
  demand: {file: demand.csv, key: [product, week]}
sets:
  weeks: 1..52
variables:
  make: {for: "p in products, t in weeks", upper: p.capacity}
  stock: {for: "p in products, t in weeks"}
constraints:
  opening:
    for: p in products
    expr: stock[p, 1] = p.reserve + make[p, 1] - demand[p, 1].units
  balance:
    for: p in products, t in weeks if t > 1
    expr: stock[p, t] = stock[p, t - 1] + make[p, t] - demand[p, t].units
goals:
  reserve:
    for: p in products, t in weeks
    expr: stock[p, t] >= p.reserve
  load:
    for: t in weeks
    expr: sum(p.hours * make[p, t] for p in products) <= sum(60 * p.hours for p in products)
achievement: {lambda: 0.5}
