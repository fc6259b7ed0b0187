# The machine maintenance problem of Hillier and Lieberman, inspected weekly: 5000/3 a week.
# Run it with: maintlab solve aging -f examples/aging_overhaul.yaml

state_names: [as new, minor wear, major wear, inoperable]
transitions: # a failed machine never runs, so it needs no row and no operating cost
  - [0, 0.875, 0.0625, 0.0625]
  - [0, 0.75, 0.125, 0.125]
  - [0, 0, 0.5, 0.5]
operating_cost: [0, 1000, 3000]
replacement_cost: 6000
replacement_time: 1
repair_cost: # the only overhaul goes from major to minor wear
  - [null, null, null]
  - [null, null, null]
  - [null, 4000, null]
repair_time: 1

max_age: null # the machine does not age
discount: null # average cost
