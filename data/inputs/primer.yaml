# The primer's press, for the checks of its exercises.
discount: 0.8
overhaul: 1
machine:
  transitions:
    - [0.8, 0.2, 0, 0]
    - [0, 0.7, 0.2, 0.1]
    - [0, 0, 0.6, 0.4]
    - [0, 0, 0, 1]
  operating_cost: [1, 3, 6, 0]
  replacement_cost: [12, 12, 12, 24]
