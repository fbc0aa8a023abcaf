# A study that runs as it is, through every stage. Its data is synthetic.
# Every section is optional, and paths are relative to this file.

title: An example of every stage
currency: EUR # a label; nothing is converted

records:
  grid:
    kind: frequency
    # For your own data, replace the next line with, say:  path: data/2025-*.csv
    synthetic: {area: nordic, days: 30, seed: 1}
  spot:
    kind: price
    synthetic: {area: market, days: 90, seed: 1}

duties:
  reserve: # sells 1 MW of Nordic frequency reserve, which takes 1.34 MW and 2 MWh usable
    record: grid
    service: fcr-n
    reserve_kw: 1000
    management: operator # keeps its charge by the operators' rule
    power_kw: 1340
    energy_kwh: 3200 # enough to qualify when it has faded, too
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    soc_min: 0.1
    soc_max: 0.9
  trade: # buys low and sells high, knowing tomorrow's prices from 13:00
    record: spot
    service: arbitrage
    power_kw: 1000
    energy_kwh: 2000
    round_trip_efficiency: 0.9

lifetimes:
  lfp:
    duty: reserve
    cell: generic-lfp
    temperature_c: 25
    end_of_life_soh: 0.8
  nmc:
    duty: reserve
    cell: generic-nmc
    sweep: {temperature_c: [15, 25, 35]} # any key of any entry can be swept
  trader:
    duty: trade
    cell: generic-lfp

investments:
  plant: # what it earns over its life, at the wear prices that suit its cell
    lifetime: trader
    capital_cost: {fixed: 60000, per_kwh: 170}
    upkeep_per_year: 5000
    discount_per_year: 0.07

fleets:
  site: # fifteen years of growing demand, met with racks that age as `lfp` does
    start: 2027-01
    period_months: 12
    demand_kwh: [8000, 8000, 9000, 9000, 10000, 12000, 12000, 13000, 14000, 14000, 15000, 16000,
                 16000, 17000, 18000]
    capacity_at: end # of each year, as a guarantee has it
    order_cost: 60000
    discount_per_period: 0.05
    gap: 0.01 # stop once no plan can be more than 1 % cheaper
    batteries:
      rack:
        lifetime: lfp
        energy_kwh: 400
        price: 90000
        upkeep_cost: 1500
        salvage_by_age: {per_kwh: 40}

second_lives:
  car: # when should a taxi's pack retire to the depot, to cut the peaks of its chargers?
    first_life: {pack_kwh: 60, km_per_year: 45000, kwh_per_100km: 20, cell: generic-nmc, max_years: 18}
    site: # the busiest day, as kW from each time on; or name a record of kind `site`
      load_kw: {"0:00": 30, "7:00": 60, "11:00": 260, "12:30": 60, "17:00": 260, "18:30": 60}
    max_import_kw: 160
    store: {life_years: 6, end_of_life_soh: 0.6}
    objective: cost_per_km # driving on makes each km cheaper, and the store larger
    points: 5
    prices:
      new_per_kwh: 250
      retired_per_kwh: 130 # tested and rebuilt, for each kWh that is left
      import_per_kwh: {"7:00": 0.20, "22:00": 0.16}
      peak_per_kw_month: 8
