# It sells 1 MW of Nordic FCR-N at 30 EUR a MW and hour, and costs 150,000 EUR plus 250 a kWh.
# For another grid, change `service`, and the sizes that its rule asks for.

title: Which size of reserve plant pays best?
currency: EUR # a label; nothing is converted

records:
  grid:
    kind: frequency
    # For your own file, replace the next line with, say:  path: frequency/2025-*.csv
    synthetic: {area: nordic, days: 14, seed: 1}

duties:
  reserve:
    record: grid
    service: fcr-n # or fcr-ce, fcr-d-up, dynamic-containment, ...
    management: operator # keeps its charge by the operators' rule
    reserve_kw: 1000 # which takes 1,340 kW, and 2,000 kWh between the SOC limits
    power_kw: 1340
    prices: {reserve_per_mw_h: 30, import_per_kwh: 0.05}
    sweep: {energy_kwh: [2800, 3200, 3600, 4000]} # any key can be swept

lifetimes:
  plant:
    duty: reserve
    cell: generic-lfp # `cellspan cells` lists the others
    temperature_c: 25
    end_of_life_soh: 0.8
    ends_with_qualification: true # or sooner, once it has faded too far for the rule

investments:
  plant:
    lifetime: plant
    capital_cost: {fixed: 150000, per_kwh: 250}
    upkeep_per_year: {fixed: 10000, per_kwh: 5}
    discount_per_year: 0.07
