# The group maintenance manuscript. Each example lists what it changes in `base`.
base:  # the one table of the short version, which is Example 4.12 of the long version
  servers: 8
  crew: 4
  arrival_rate: 5
  service_rate: 3
  failure_rate: 1
  repair_rate: 4
  setup_cost: 25
  unit_cost: 2
  holding_cost: 20
  variant: protected

# Example 4.1 of the long version: the best m of Example 4.2, for each of these N.
sizes: [5, 7, 8, 9, 10]

# The arrival rates of Examples 4.3 to 4.5 are lost from the text; the printed loads give them.
examples:
  Short version: {}
  Example 4.2: {variant: exposed}
  Example 4.3: {variant: exposed, arrival_rate: 3}
  Example 4.4: {variant: exposed, arrival_rate: 4}
  Example 4.5: {variant: exposed, arrival_rate: 6}
  Example 4.6: {variant: exposed, setup_cost: 10}
  Example 4.7: {variant: exposed, setup_cost: 40}
  Example 4.8: {variant: exposed, unit_cost: 1}
  Example 4.9: {variant: exposed, unit_cost: 10}
  Example 4.10: {variant: exposed, holding_cost: 10}
  Example 4.11: {variant: exposed, holding_cost: 25}
  Example 4.12: {}
  Example 4.13: {variant: instant, repair_rate: 50}

# Ours, not the manuscript's: slow repairs and dear parts, whose cost has two valleys in m.
two_valleys:
  variant: exposed
  crew: 1
  arrival_rate: 1
  service_rate: 10
  repair_rate: 0.2
  setup_cost: 1
  unit_cost: 160
  holding_cost: 1
