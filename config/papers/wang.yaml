# Wang, Kang and Liu, "Multi-Objective Optimisation Method for Identifying Retired Points of
# Electric Vehicle Batteries": Table 1, and the cases of section 5.3.
# Values marked "fitted" are not in the paper, and were fitted to its Table 1.

second_lives:
  paper: &paper
    first_life:
      cell: song
      pack_kwh: 82
      kwh_per_100km: 19.5
      km_per_year: 30000 # for the paper's 19.5 kWh a day; its own 12,000 km would give 7.8
      days_per_year: 300
      temperature_c: 45
      discharge_c: 2
      efficiency: 0.9
      whole_pack: {voltage_v: 316.8}
    site: # fitted: 54.02 kWh of surplus, then 64.15 kWh of deficit
      generation_kw: {8:00: 5.402, 18:00: 0}
      load_kw: {8:00: 0, 18:00: 6.415, 4:00: 0}
    max_import_kwh_per_year: 7446 # fitted: 20.4 kWh a day. The paper states no requirement.
    retire_soh_max: 0.9
    retire_soh_min: 0.4
    store:
      life_years: 10
      replacements: 1
      end_of_life_soh: 0.4
      charge_efficiency: 0.9
      discharge_efficiency: 0.9
      soc_min: 0.1
      soc_max: 0.9
      temperature_c: 25
      discharge_c: 0.5
      whole_pack:
        voltage_v: 300
        amp_hour_scale: 0.8 # fitted
    prices:
      new_per_kwh: 300
      repurposing_share: 0.24
      recycling_per_kwh: 8.2
      import_per_kwh: 0.1176
      sales_share: 0.95
      interest_per_year: 0.05 # inferred from Table 1
    lcc_weight: 0.8
    points: 5

  purchase_price: # Fig. 4a
    <<: *paper
    sweep: {prices.new_per_kwh: [240, 300, 360]}

  sales_price: # Fig. 4b
    <<: *paper
    sweep: {prices.sales_share: [0.76, 0.95, 1.14]}

  per_km: # not in the paper: the same case, with credit for the distance driven
    <<: *paper
    objective: cost_per_km
