# Imagined costs for the pumps of inspections_simulated.csv, in thousands, for a period of 6 months.
# After maintlab fit has written fit.yaml:
#   maintlab solve aging -f fit.yaml -f examples/inspections_costs.yaml
operating_cost: [1, 1.5, 2, 4, 0] # good, fair, worn, poor, failed; a failed pump never runs
replacement_cost: [20, 20, 20, 20, 35]
discount: null # for the average cost of a period
