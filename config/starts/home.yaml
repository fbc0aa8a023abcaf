# Energy costs 0.35 EUR a kWh by day and 0.20 at night, and export earns 0.07.
# A battery costs 1,000 EUR, and 350 for each kWh.

title: Which size of home battery pays best?
currency: EUR # a label; nothing is converted

records:
  house:
    kind: site # load, and solar generation if there is any
    # For your own file, replace the next two lines with, say:  path: meter.csv
    synthetic: {area: home, seed: 1}
    step_s: 3600

duties:
  home:
    record: house
    service: least-bill # or self-consumption, which never charges from the grid
    power_kw: 3
    round_trip_efficiency: 0.9
    prices:
      import_per_kwh: {"7:00": 0.35, "22:00": 0.2} # from each time on, by the record's clock
      export_per_kwh: 0.07
    sweep: {energy_kwh: [3, 6, 9, 12]} # any key can be swept

lifetimes:
  home:
    duty: home
    cell: generic-lfp # `cellspan cells` lists the others
    temperature_c: 25
    end_of_life_soh: 0.8

investments:
  home:
    lifetime: home
    capital_cost: {fixed: 1000, per_kwh: 350}
    discount_per_year: 0.04
    operation: as-given # or wear-aware, for a controller that prices wear
