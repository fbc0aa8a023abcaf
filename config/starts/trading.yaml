# It is a plant of 1 MW and 2 MWh for 400,000 EUR, which trades a day ahead at prices in EUR.
# Its cells last 8,000 cycles to 70 %: put in the figures of your own data sheet.

title: What is the trading plant worth?
currency: EUR # a label; nothing is converted

records:
  spot:
    kind: price
    # For your own file, replace the next line with, say:  path: prices/2025.csv
    synthetic: {area: market, days: 365, seed: 1}

cells:
  bought:
    model: joint
    chemistry: lfp # or nmc, nca
    data_sheet: {cycles: 8000, soh: 0.7, depth: 1, temperature_c: 25, charge_c: 0.5, discharge_c: 0.5}

duties:
  trade: # buys low and sells high, knowing tomorrow's prices from 13:00
    record: spot
    service: arbitrage
    power_kw: 1000
    energy_kwh: 2000
    round_trip_efficiency: 0.88

lifetimes:
  plant:
    duty: trade
    cell: bought
    temperature_c: 25
    end_of_life_soh: 0.7

investments:
  plant: # passes over the trades that would wear the cells more than they earn
    lifetime: plant
    capital_cost: {fixed: 60000, per_kwh: 170}
    upkeep_per_year: 5000
    discount_per_year: 0.07
