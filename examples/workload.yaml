# An imagined laser cutter whose optics foul. Time is in hours and costs are in pounds.
# Run it with: maintlab solve workload -f examples/workload.yaml --out cutter

# Every list runs from the worst state up to the new one. The failed state has no rates.
state_names: [cracked, filthy, fouled, hazy, dusty, clean]

arrival_rate: 4 # sheets an hour
service_rates: [3, 4.5, 5.5, 6.5, 7] # from filthy to clean
deterioration_rates: [0.1, 0.08, 0.05, 0.04, 0.02] # in the same order
holding_cost: 6 # for each sheet, each hour

repair_time: 2.5 # the mean
repair_distribution: lognormal
repair_cv: 0.6 # standard deviation over mean
repair_cost: [900, 250, 250, 250, 250, 250] # from cracked, which costs more

replacement_cost: null # a number here would swap the optics instantly instead
max_queue: null # no limit
discount_rate: null # the long-run average cost
horizon: null
