# An imagined pumping station with ten pumps, inspected every year. Costs are in thousands.
# Run it with: maintlab run fleet -f examples/fleet.yaml --out pumps

machines: 10

# States: as new, slight wear, heavy wear, seized. The last state forces replacement.
# Routine servicing sometimes improves a pump, so the matrix need not be triangular.
transitions:
  - [0.70, 0.24, 0.05, 0.01]
  - [0.05, 0.70, 0.21, 0.04]
  - [0, 0.05, 0.75, 0.20]
  - [0, 0, 0, 1]
operating_cost: [3, 5, 11, 11] # a seized pump never runs, so its entry is not used
salvage: [12, 6, 3, 0]

# Replacing y pumps costs 45 + 24 * y^0.9: a crane for the day, and a bulk discount.
fixed_cost: 45
unit_cost: 24
scale_exponent: 0.9
replacement_cost: null # or eleven numbers, for 0 to 10 pumps
price_growth: 0.03 # a year; needs a horizon

discount: 0.94 # a year; null for none
horizon: 20 # the station then closes, and the pumps are sold; null for ever
states: [0, 0, 0, 1, 1, 1, 1, 2, 2, 3] # the pumps today; null for a new fleet
