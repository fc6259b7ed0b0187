# Example 6.1.1 of Tijms, A First Course in Stochastic Models, inspected daily: 0.4338 a day.
# Run it with: maintlab solve aging -f examples/aging_restore.yaml

state_names: [as new, good, fair, poor, failed]
transitions:
  - [0.9, 0.1, 0, 0, 0]
  - [0, 0.8, 0.1, 0.05, 0.05]
  - [0, 0, 0.7, 0.1, 0.2]
  - [0, 0, 0, 0.5, 0.5]
operating_cost: 0
replacement_cost: [7, 7, 7, 5, 10] # restoring makes it as new; the first price is never paid
replacement_time: [1, 1, 1, 1, 2]

max_age: null # the machine does not age
discount: null # average cost
