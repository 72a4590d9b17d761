# One goal of each kind, with answers that can be seen by eye: a = 3e9, b = 1e9, x = 6, y = 4.
name: kinds
variables:
  a: {lower: 3e9, upper: 3e9}
  b: {lower: 1e9, upper: 1e9}
  x: {upper: 6}
  y: {upper: 10}
  z: {upper: 0}
expressions:
  nothing: x / z
constraints:
  room: x + y <= 10
goals:
  profit: {maximize: 3 x}
  leisure: {maximize: y}
  mix: {expr: 1.5 <= a / b <= 2, per: 1000}
  staff: {expr: x = 5, priority: {under: 2, over: 3}}
  spread: {expr: abs(x - y) <= 2, priority: 2}
