# Liu, Wang, Büyüktahtakın and Zhou, "Battery Asset Management with Cycle Life Prognosis" (2020):
# Tables III and V, and the four studies of section IV.

duties:
  grid: # each charge ends full
    cycle: {per_day: 3}
    sweep:
      cycle.charge_c: [0.5, 1, 3]
      cases:
        - cycle: {depth: 0.9, mean_soc: 0.55}
        - cycle: {depth: 0.5, mean_soc: 0.75}
        - cycle: {depth: 0.1, mean_soc: 0.95}
  row_27: {cycle: {depth: 0.1, mean_soc: 0.95, charge_c: 3, per_day: 3}}
  row_14: {cycle: {depth: 0.5, mean_soc: 0.75, charge_c: 1, per_day: 3}}
  row_16: {cycle: {depth: 0.1, mean_soc: 0.95, charge_c: 1, per_day: 3}}
  row_4: {cycle: {depth: 0.5, mean_soc: 0.75, charge_c: 0.5, per_day: 3}}
  row_10: {cycle: {depth: 0.9, mean_soc: 0.55, charge_c: 1, per_day: 3}}

lifetimes:
  table_3:
    duty: grid
    cell: liu-lfp
    end_of_life_soh: 0.75
    sweep: {temperature_c: [25, 40, 55]}
  marked: # the five rows in bold, which last 3, 4, 8, 9 and 10 quarters
    cell: liu-lfp
    end_of_life_soh: 0.75
    sweep:
      cases:
        - {duty: row_27, temperature_c: 55}
        - {duty: row_14, temperature_c: 40}
        - {duty: row_16, temperature_c: 25}
        - {duty: row_4, temperature_c: 25}
        - {duty: row_10, temperature_c: 25}
  nine_quarters: {duty: row_4, cell: liu-lfp, end_of_life_soh: 0.75}

fleets:
  table_5: &table_4 # and Fig. 8, the effect of the operating condition
    period_months: 3
    month_days: 30 # as in the paper: 90 cycles
    # US retail sales in 2014 to 2018 (EIA), scaled. Table IV's mean is 1,000 times too large.
    demand_kwh:
      [952568, 890107, 1030314, 891712, 941787, 889963, 1057928, 869315, 903508, 884117,
       1090117, 884720, 885398, 893254, 1049601, 895102, 920645, 905154, 1079258, 896872]
    usage_rate: 0.8
    order_cost: 40
    inflation_per_period: 0.0024
    batteries:
      unit: &unit
        lifetime: marked
        energy_kwh: 8100
        price: 250
        upkeep_cost: 10
        storage_cost: 10
        # The paper gives only the first. The fall of 7 % a quarter is fitted to its Table V.
        salvage_by_age: [20, 18.6, 17.3, 16.09, 14.96, 13.91, 12.94, 12.03, 11.19, 10.41]
        initial_units: [120]

  usage_rate: # Fig. 6
    <<: *table_4
    sweep: {usage_rate: [0.1, 0.3, 0.5, 0.7, 0.9]}

  unit_size: # Fig. 7: price and salvage go with size, and the first units meet the first demand
    <<: *table_4
    batteries:
      unit: {<<: *unit, lifetime: nine_quarters}
    sweep:
      cases:
        - batteries.unit:
            energy_kwh: 3600
            price: 111.1
            salvage_by_age: [8.89, 8.27, 7.69, 7.15, 6.65, 6.18, 5.75, 5.35, 4.97]
            initial_units: [265]
        - batteries.unit:
            energy_kwh: 7200
            price: 222.2
            salvage_by_age: [17.8, 16.5, 15.4, 14.3, 13.3, 12.4, 11.5, 10.7, 9.95]
            initial_units: [133]
        - batteries.unit:
            energy_kwh: 10800
            price: 333.3
            salvage_by_age: [26.7, 24.8, 23.1, 21.4, 19.9, 18.6, 17.3, 16, 14.9]
            initial_units: [89]
        - batteries.unit:
            energy_kwh: 14400
            price: 444.4
            salvage_by_age: [35.6, 33.1, 30.8, 28.6, 26.6, 24.7, 23, 21.4, 19.9]
            initial_units: [67]
        - batteries.unit:
            energy_kwh: 18000
            price: 555.6
            salvage_by_age: [44.4, 41.3, 38.4, 35.7, 33.2, 30.9, 28.8, 26.7, 24.9]
            initial_units: [53]

  demand_level: # Fig. 10: the quarters above, scaled to the mean sales of earlier five-year spans
    <<: *table_4
    sweep:
      cases:
        - batteries.unit.initial_units: [59] # from 1974
          demand_kwh:
            [469641, 438846, 507972, 439638, 464326, 438775, 521587, 428595, 445453, 435893,
             537457, 436190, 436525, 440398, 517481, 441309, 453902, 446265, 532103, 442182]
        - batteries.unit.initial_units: [77] # from 1984
          demand_kwh:
            [608354, 568464, 658006, 569489, 601469, 568372, 675642, 555185, 577022, 564638,
             696199, 565023, 565456, 570474, 670324, 571654, 587967, 578073, 689264, 572784]
        - batteries.unit.initial_units: [99] # from 1994
          demand_kwh:
            [782799, 731470, 846689, 732789, 773939, 731352, 869382, 714384, 742483, 726548,
             895834, 727043, 727600, 734056, 862539, 735575, 756565, 743835, 886910, 737029]
        - batteries.unit.initial_units: [117] # from 2004
          demand_kwh:
            [930564, 869546, 1006514, 871114, 920032, 869405, 1033490, 849234, 882637, 863694,
             1064936, 864283, 864946, 872620, 1025355, 874425, 899378, 884245, 1054327, 876154]
        - batteries.unit.initial_units: [120] # from 2014
          demand_kwh:
            [952568, 890107, 1030314, 891712, 941787, 889963, 1057928, 869315, 903508, 884117,
             1090117, 884720, 885398, 893254, 1049601, 895102, 920645, 905154, 1079258, 896872]
