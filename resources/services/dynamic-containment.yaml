title: Dynamic Containment, Great Britain (low and high)
source: >-
  National Grid ESO, "Dynamic Containment", service specification
checked: >-
  Every point is the operator's.
deviation_hz: [-0.5, -0.2, -0.015, 0.015, 0.2, 0.5]
power_share: [1, 0.05, 0, 0, -0.05, -1]
