title: Continental European FCR
source: >-
  Commission Regulation (EU) 2017/1485, Annex V
checked: >-
  Full activation at 0.2 Hz and a dead band of at most 0.01 Hz are the regulation's. Using the whole dead band, and rejoining the proportional line outside it, is our choice.
deviation_hz: [-0.2, -0.010001, -0.01, 0.01, 0.010001, 0.2]
power_share: [1, 0.050005, 0, 0, -0.050005, -1]
