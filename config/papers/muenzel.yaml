# Muenzel, de Hoog, Brazil, Vishwanath and Kalyanaraman, "A Multi-Factor Battery Cycle Life
# Prediction Methodology for Optimal Battery Management" (2015): the phone of Table 5.

duties:
  phone:
    cycle: {charge_c: 0.7, discharge_c: 0.025}
    sweep:
      cases:
        - cycle: {depth: 0.9, mean_soc: 0.55, per_day: 0.6} # a full charge from 10 %
        - cycle: {depth: 0.6, mean_soc: 0.7, per_day: 1} # a full charge daily
        - cycle: {depth: 0.6, mean_soc: 0.5109, per_day: 1} # the best window

lifetimes:
  table_5:
    duty: phone
    cell: muenzel # alone, it is the data sheet of Table 4
    temperature_c: 25
