# A plant that must hold 100 MWh for twenty years, from its cell's data sheet alone.
# The prices are round figures: put in your own.

title: Augmenting a 100 MWh plant
currency: EUR

cells:
  offered:
    model: joint
    chemistry: lfp
    data_sheet: {cycles: 8000, soh: 0.7, depth: 1, temperature_c: 25, charge_c: 0.5, discharge_c: 0.5}

duties:
  daily:
    cycle: {depth: 1, per_day: 1.3, charge_c: 0.5, discharge_c: 0.5}

lifetimes:
  plant: {duty: daily, cell: offered, temperature_c: 25, end_of_life_soh: 0.6}

fleets:
  guarantee: &plant # on the central life
    start: 2027-01
    period_months: 12
    periods: 20
    demand_kwh: 100000
    capacity_at: end # on every day, and not only on each year's average
    order_cost: 400000 # engineering, civil works and outage, each time
    discount_per_period: 0.07
    batteries:
      block:
        lifetime: plant
        energy_kwh: 2500
        price: 375000
        price_fall_per_year: 0.04
        upkeep_cost: 5000
  hedged: # the true life shows only after three years
    <<: *plant
    futures: band
    known_from: 3
    gap: 0.015
