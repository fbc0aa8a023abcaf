# The fleet grows from 20 to 40 vehicles with packs of 80 kWh, at 150 EUR a kWh.
# Retired packs become a store for the depot.

title: Which packs to buy, and when to retire them?
currency: EUR # a label; nothing is converted

records:
  vehicle:
    kind: soc # of one typical vehicle
    # For your own file, replace the next line with, say:  path: van-12.csv
    synthetic: {area: vehicle, seed: 1}

duties:
  driving: {record: vehicle}

lifetimes:
  pack:
    duty: driving
    cell: generic-nmc # `cellspan cells` lists the others
    temperature_c: 20
    end_of_life_soh: 0.7

fleets:
  packs:
    period_months: 12
    demand_kwh: [1400, 1400, 1750, 1750, 2100, 2100, 2450, 2450, 2800, 2800, 2800, 2800]
    order_cost: 10000
    discount_per_period: 0.05
    gap: 0.01 # stop once no plan can be more than 1 % cheaper
    batteries:
      pack: {lifetime: pack, energy_kwh: 80, price: 12000, upkeep_cost: 100, salvage_by_age: {per_kwh: 40}}

second_lives:
  depot:
    first_life: {lifetime: pack, pack_kwh: 80}
    site: # the busiest day, as kW from each time on; or name a record of kind `site`
      load_kw: {"0:00": 30, "7:00": 20, "18:00": 160, "20:00": 30}
    max_import_kw: 100 # the store takes the peak of the evening's charging
    store: {life_years: 6, end_of_life_soh: 0.6}
    objective: cost_per_kwh
    points: 5
    prices:
      new_per_kwh: 150
      retired_per_kwh: 90
      import_per_kwh: {"7:00": 0.25, "22:00": 0.2}
      peak_per_kw_month: 8
