# Childress and Durango-Cohen (2005). Each case holds notebook parameters. Replacing y > 0 machines
# costs fixed_cost + unit_cost * y, unless replacement_cost lists the cost of y = 0, 1, 2, ...

# The paper's Example 1. Its machines have no greatest age, so age 3 is never reached in time.
example_1:
  machines: 3
  transitions: [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1]]
  operating_cost: [0, 1/3, 4/3, 3]
  salvage: 0
  replacement_cost: [0, 1, 1, 1.5]
  discount: null
  horizon: 1
  states: [1, 1, 2]

# The paper's Example 2, which is counted in Table 1 but has no costs or probabilities.
example_2:
  machines: 15
  last: 5
  clusters: 4

# Example 2's size, with costs and probabilities that are OURS.
plant:
  machines: 15
  transitions:
    - [0.80, 0.14, 0.03, 0.015, 0.01, 0.005]
    - [0, 0.76, 0.17, 0.04, 0.02, 0.01]
    - [0, 0, 0.72, 0.20, 0.06, 0.02]
    - [0, 0, 0, 0.70, 0.25, 0.05]
    - [0, 0, 0, 0, 0.85, 0.15]
    - [0, 0, 0, 0, 0, 1]
  operating_cost: [1, 2, 4, 7, 11, 16]
  salvage: [20, 9, 7, 4, 2, 0]
  fixed_cost: 80
  unit_cost: 20
  discount: 0.95

# Ours: Theorem 3, the No-Splitting Rule, fails in these states.
counterexample:
  machines: 3
  transitions: [[0.6, 0.3, 0.1, 0], [0, 0.9, 0, 0.1], [0, 0, 0.9, 0.1], [0, 0, 0, 1]]
  operating_cost: [0, 2, 7, 14]
  salvage: [7, 0, 0, 0]
  fixed_cost: 34
  unit_cost: 7
  discount: 0.9
  states: [1, 1, 3]

# Ours: the smallest failure, with two machines. The fixed cost of 12 is waived in the first stage.
pencil_counterexample:
  machines: 2
  transitions: [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0.5, 0.5], [0, 0, 0, 1]]
  operating_cost: [0, 0, 7, 21]
  salvage: 0
  replacement_cost: [[0, 1, 2], [0, 13, 14], [0, 13, 14]]
  discount: null
  horizon: 3
  states: [1, 1]

# Ours: three stages of coin tosses again, with a third machine and prices that never change.
coin_counterexample:
  machines: 3
  transitions: [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0, 1], [0, 0, 0, 1]]
  operating_cost: [0, 1, 4, 9]
  salvage: 0
  fixed_cost: 6
  unit_cost: 2
  discount: null
  horizon: 3
  states: [1, 1, 3]

# Ours: Theorem 2 fails in these states, because a used machine can become new by itself.
theorem_2_counterexample:
  machines: 2
  transitions: [[0.5, 0, 0.5, 0], [0.5, 0, 0, 0.5], [0, 0.5, 0, 0.5], [0, 0, 0, 1]]
  operating_cost: [0, 1, 2, 20]
  salvage: [4, 2, 0, 0]
  replacement_cost: [0, 4, 16]
  discount: null
  horizon: 2
  states: [1, 2]
