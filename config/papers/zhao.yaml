# Zhao, Andersen, Træholt and Hashemi, "Data-driven Cycle-calendar Combined Battery Degradation
# Modeling for Grid Applications" (2022): a year of FCR-N at 0.5C.

records:
  nordic:
    kind: frequency
    # For a measured record, replace the next line with:  path: your-file.csv
    synthetic: {area: nordic, days: 365, seed: 2016}

duties:
  fcr_n:
    record: nordic
    service: fcr-n
    energy_kwh: 2000
    power_kw: 1000
    charge_efficiency: 1
    discharge_efficiency: 1
    soc_min: 0
    soc_max: 1
    soc_start: 0.5

lifetimes:
  paper:
    duty: fcr_n
    cell: zhao-nmc
    fade_feedback: false
    end_of_life_soh: 0.7 # low enough to show all twelve months of Fig. 13
