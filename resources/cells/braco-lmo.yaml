model: braco
title: Used Nissan Leaf, LMO/graphite, 46 of 66 Ah
chemistry: lmo
starts_used: true
source: >-
  Tests by Braco et al., J. Energy Storage 32 (2020) 101695, doi:10.1016/j.est.2020.101695, and
  (2022), doi:10.1109/EEEIC/ICPSEUROPE54979.2022.9854784. Fit and tested range as in BLAST-Lite 1.1.1.
units: Days and kelvin. Loss and full cycles are in the capacity with which the cell left the car.
coefficients:
  calendar_scale: 3.25e+8
  activation_k: 7580
  soc_k: 162
  time_exponent: 0.464
  cycle_scale: 7.58e-5
  throughput_exponent: 1.08
limits:
  time_exponent: [0.1, 3]
  throughput_exponent: [0.1, 3]
tested: # one cycle test, at 25 °C, full depth and 1C
  cycle_temperature_c: [20, 30]
  depth: [0.8, 1]
  charge_c: [0, 1]
  discharge_c: [0, 1]
caveats:
  - >-
    This cell starts used: its SOH of 100 % is the 70 % of the nameplate with which it left the car.
    So 80 % is 56 % of the nameplate. Size the battery by that used capacity, and do not lower its SOH
    for the first life.
  - How long this cell's tests ran is not recorded here, so a life that outlasts them is not marked.
