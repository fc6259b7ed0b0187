# The examples of Kaufman and Lewis, as arguments of RepairQueue and ReplacementQueue.

# The paper cuts the queue without saying where. Only this length gives its costs for Example 3.6.
max_queue: 100

example_3_6:
  arrival_rate: 1
  service_rates: [0.5, 1, 1.5, 2]
  deterioration_rates: [0.2, 0.2, 0.2, 0.2]
  repair_time: 5 # the mean, 1/m_0
  repair_cost: 0

# The paper gives K = 20/ψ, where ψ = λ + Σ (μ_s + m_s) = 4.9.
example_4_1: &example_4_1
  arrival_rate: 0.4
  service_rates: [0.25, 0.5, 0.75, 1]
  deterioration_rates: [0.5, 0.5, 0.5, 0.5]
  replacement_cost: 4.081632653061225

# K(s) = 60/ψ in states 0 to 2, and 20/ψ in states 3 and 4.
example_4_7:
  <<: *example_4_1
  replacement_cost:
    [12.244897959183673, 12.244897959183673, 12.244897959183673, 4.081632653061225, 4.081632653061225]

example_5_1:
  arrival_rate: 0.3
  service_rates: [0.5, 0.5, 0.75, 1]
  deterioration_rates: [0.1, 0.1, 0.1, 0.1]
  repair_time: 5
  repair_cost: 0

# Ours, not the paper's: a machine whose optimal policies are not monotone in the queue.
# Six fast states give a fairly regular life, state 2 is brief, and state 1 is a long crawl.
counterexample:
  arrival_rate: 0.01
  service_rates: [0.01, 0.5, 1, 1, 1, 1, 1, 1]
  deterioration_rates: [0.001, 2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
