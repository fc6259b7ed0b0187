# The examples of Benyamini and Yechiali (1999), as arguments of from_coefficients.
# The failed state's row of transitions and its operating cost are never used.

# R_i(t) = 1 + 2i + 0.5it, B_i(t) = 5 + 2i + 0.2it, and working states scaled by 0.9^t.
section_4:
  discount: 0.9
  machine: &section_4
    transitions:
      - [0.1, 0.7, 0.1, 0.05, 0.05]
      - [0, 0.8, 0.1, 0.05, 0.05]
      - [0, 0, 0.5, 0.25, 0.25]
      - [0, 0, 0, 0.5, 0.5]
      - [0, 0, 0, 0, 1]
    survival_factor: 0.9
    operating_cost: [1, 3, 5, 7, 9]
    operating_growth: 0.5
    replacement_cost: [5, 7, 9, 11, 13]
    replacement_growth: 0.2
    max_age: 4

# The same machine with R and P held at their values for age 0, so that Condition 3.4 fails.
section_3:
  discounts: [0.55, 0.6, 0.65, 0.733, 0.734, 0.735]
  machine:
    <<: *section_4
    survival_factor: 1
    operating_growth: 0

# The counterexample with repairs. repair_cost[i][k] is C_ik.
section_6:
  discount: 0.9
  machine:
    transitions:
      - [0.1, 0.7, 0.1, 0.05, 0.05]
      - [0.1, 0.6, 0.2, 0.05, 0.05]
      - [0.1, 0.2, 0.4, 0.15, 0.15]
      - [0.1, 0.2, 0.4, 0.15, 0.15]
      - [0, 0, 0, 0, 1]
    operating_cost: [1, 1, 4, 6, 0]
    operating_growth: 0.25
    replacement_cost: [36, 36, 37, 37, 40]
    repair_cost:
      - [0, 0, 0, 0]
      - [17, 0, 0, 0]
      - [18, 7, 0, 0]
      - [20, 9, 7, 0]
    max_age: 5

# Two textbook machines, as arguments of AgingMachine, for the checks of the exercises.
hillier_lieberman:
  machine:
    transitions:
      - [0, 0.875, 0.0625, 0.0625]
      - [0, 0.75, 0.125, 0.125]
      - [0, 0, 0.5, 0.5]
    operating_cost: [0, 1000, 3000]
    replacement_cost: 6000
    repair_cost:
      - [null, null, null]
      - [null, null, null]
      - [null, 4000, null]
    replacement_time: 1
    repair_time: 1

tijms:
  machine:
    transitions:
      - [0.9, 0.1, 0, 0, 0]
      - [0, 0.8, 0.1, 0.05, 0.05]
      - [0, 0, 0.7, 0.1, 0.2]
      - [0, 0, 0, 0.5, 0.5]
    operating_cost: 0
    replacement_cost: [7, 7, 7, 5, 10]
    replacement_time: [1, 1, 1, 1, 2]
