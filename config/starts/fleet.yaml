# The fleet's need grows from 1,400 to 2,800 kWh, in NMC packs of 80 kWh for 16,000 EUR.
# Retired packs become a store that holds the depot's peak to 160 kW.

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
    temperature_c: 25
    end_of_life_soh: 0.7

fleets:
  packs:
    start: 2027-01
    period_months: 12
    demand_kwh: [1400, 1400, 1750, 1750, 2100, 2100, 2450, 2450, 2800, 2800, 2800, 2800]
    capacity_at: end # on every day, and not only on each year's average
    order_cost: 10000
    discount_per_period: 0.05
    gap: 0.01 # stop once no plan can be more than 1 % cheaper
    batteries:
      pack:
        lifetime: pack
        life: low # plans on a pack that ages fast
        energy_kwh: 80
        price: 16000
        upkeep_cost: 100
        salvage_by_age: {per_kwh: 40}

second_lives:
  depot:
    first_life: {lifetime: pack, pack_kwh: 80}
    site: # its busiest day, as kW from each time on; or name a record of kind `site`
      load_kw: {"0:00": 30, "7:00": 60, "18:00": 260, "20:00": 30}
    max_import_kw: 160
    store: {life_years: 6, end_of_life_soh: 0.6, dispatch: at-once}
    objective: cost_per_kwh # counts the use that a longer first life gives
    points: 3
    prices:
      new_per_kwh: 200
      retired_per_kwh: 110 # tested and rebuilt, for each kWh that is left
      import_per_kwh: 0.18
      peak_per_kw_month: 8
