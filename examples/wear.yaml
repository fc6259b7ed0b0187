# An imagined pair of rock crushers at a quarry. Time is in hours, and a customer is a lorry load.
# Run it with: maintlab run wear -f examples/wear.yaml --out quarry

# The face yields soft, mixed or hard rock. Rates of change from the row's kind to the column's.
generator:
  - [-0.05, 0.04, 0.01]
  - [0.05, -0.10, 0.05]
  - [0.02, 0.10, -0.12]
arrival_rate: 6
servers: 2
service_rates: [5, 4.5, 3.5] # loads an hour for each crusher, as they are run today

# Millimetres of liner lost an hour: the coefficient times a function of the service rate.
wear_rates: [0.02, 0.05, 0.03]
wear_form: [linear, linear, square]
threshold: 60

work_cost: [0.3, 0.4, 0.6] # for each load, times the function below
work_form: square
holding_cost: 25 # for each lorry and hour
replacement_cost: 4000 # for each crusher's liners
outsourcing_cost: 40 # extra for each load, once the liners have worn through

interval: null # null finds the best; or give a time, or never
optimise_rates: true
min_rate: 1
max_rate: 8
