# An imagined conveyor gearbox, inspected every quarter. Costs are in thousands.
# Run it with: maintlab solve aging -f examples/aging.yaml

state_names: [sound, light pitting, heavy pitting, cracked, seized] # the last is failure
transitions:
  - [0.80, 0.15, 0.03, 0.01, 0.01]
  - [0, 0.75, 0.18, 0.05, 0.02]
  - [0, 0, 0.70, 0.22, 0.08]
  - [0, 0, 0, 0.65, 0.35]
  - [0, 0, 0, 0, 1]
operating_cost: [2, 2.5, 4, 7] # a seized gearbox never runs
replacement_cost: [40, 40, 41, 42, 90]

# From the row's state to the column's. Only entries below the diagonal are read.
repair_cost:
  - [0, 0, 0, 0]
  - [9, 0, 0, 0]
  - [14, 8, 0, 0]
  - [24, 18, 12, 0]

max_age: 40 # quarters
survival_factor: 0.9999 # at age t, the chance of not seizing is multiplied by 0.9999^(t^2)
survival_exponent: 2
operating_growth: [0.05, 0.05, 0.08, 0.1, 0] # added each quarter, by state
replacement_growth: 0
repair_growth: 0.05 # one number: added each quarter, times the state
growth_exponent: 1

discount: 0.98 # a quarter; null for average cost
horizon: null
