title: Dynamic Moderation, Great Britain (low and high)
source: >-
  NESO, "New Dynamic Services (DC/DM/DR)"
checked: >-
  Not checked against the operator's service terms, which we could not open. Compare the points with your contract.
deviation_hz: [-0.2, -0.1, -0.015, 0.015, 0.1, 0.2]
power_share: [1, 0.05, 0, 0, -0.05, -1]
