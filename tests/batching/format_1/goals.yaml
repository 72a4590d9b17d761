parameters: {budget: 8, need: 10}
tables:
  items: {file: items.csv, key: item}
variables:
  buy: {for: i in items}
constraints:
  cost: sum(i.price * buy[i] for i in items) <= budget
goals:
  enough: sum(buy[i] for i in items) >= need
