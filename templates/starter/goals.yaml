# A week's plan for a small workshop. The figures are made up: change them to yours.
#   egpgen solve goals.yaml             the best compromise
#   egpgen frontier goals.yaml          every compromise, from fairest to cheapest
#   egpgen build goals.yaml -o goals.lp the model, for any solver

# Numbers to change in one place, or with --set timber=450.
parameters:
  timber: 500

# A CSV file or an xlsx sheet. The key column names each row.
tables:
  products: {file: products.csv, key: product}

# What is to be decided. Variables are at least 0 unless you give 'lower'.
variables:
  make:
    for: p in products
    type: integer
    upper: p.most

# What must hold, whatever the cost.
constraints:
  timber_stock: sum(p.timber * make[p] for p in products) <= timber

# What you would like. A miss costs a penalty; 'percent' makes unlike units comparable.
goals:
  # The short form is a comparison.
  orders:
    for: p in products
    expr: make[p] >= p.ordered
    normalize: percent

  # The long form lists steps, moving away from the satisfied interval.
  profit:
    expr: sum(p.profit * make[p] for p in products)
    target: 5000
    under: [{at: 100%, slope: 1}, {at: 90%, slope: 3}]
    normalize: percent

  # Satisfied from 150 to 160 hours. Overtime costs more than idle time, and stops at 190.
  hours:
    expr: sum(p.hours * make[p] for p in products)
    under: [{at: 150, slope: 1}]
    over: [{at: 160, slope: 2}, {at: 190, hard: true}]
    normalize: percent

# 1 minimises the total penalty, 0 the worst one.
achievement: {lambda: 0.5}
