dimensions:
  goal: {dtype: str}
  item: {dtype: str}
parameters:
  coef: {dims: [goal, item], missing: neutral}
  low: {dims: [goal]}
  width: {dims: [goal]}
  weight: {dims: [goal]}
variables:
  amount: {dims: [item], bounds: {lower: 0, upper: 10}}
  worst: {dims: [], bounds: {lower: 0}}
  under1: {dims: [goal], bounds: {lower: 0, upper: 10}}
  under2: {dims: [goal], bounds: {lower: 0}}
  inside: {dims: [goal], bounds: {lower: 0, upper: width}}
  over1: {dims: [goal], bounds: {lower: 0, upper: 10}}
  over2: {dims: [goal], bounds: {lower: 0}}
constraints:
  band:
    dims: [goal]
    expression: sum(coef * amount, over=item) + under1 + under2 - inside - over1 - over2 == low
  largest:
    dims: [goal]
    expression: weight * (under1 + over1 + 2 * under2 + 2 * over2) <= worst
objective:
  sense: minimize
  expression: 0.5 * sum(weight * (under1 + over1 + 2 * under2 + 2 * over2)) + 0.5 * worst
