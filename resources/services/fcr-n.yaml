title: Nordic FCR-N
source: >-
  Fingrid, "Frequency containment reserves" and "Activated reserve"; Zhao et al. (2022), section V.B
checked: >-
  The range is Fingrid's. The straight line is Zhao's. Fingrid allows a dead band of 0.01 Hz, which is not used here.
deviation_hz: [-0.1, 0.1]
power_share: [1, -1]
