# An imagined print farm: twelve 3D printers share one queue of jobs. Time is in days.
# maintlab run group -f examples/group.yaml --out print-farm

servers: 12
# Jobs a day with 0, 1, ..., 12 printers working: below eight printers, the shop declines rush
# orders. One number would do if the rate never changed.
arrival_rate: [26, 26, 26, 26, 26, 26, 26, 26, 30, 30, 30, 30, 30]
service_rate: 4      # jobs a day on one printer
failure_rate: 0.02   # a printer lasts 50 days on average

crew: 2              # technicians on a visit
repair_rate: 1.5     # printers a day for each technician
variant: exposed     # the other printers can fail during the visit

setup_cost: 900      # the call-out fee
unit_cost: 120       # parts for one printer
holding_cost: 15     # for each day that a job spends in the shop
