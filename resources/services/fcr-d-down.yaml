title: Nordic FCR-D downwards
source: >-
  Fingrid, "Frequency containment reserves" and "Activated reserve"
checked: >-
  Both end points are Fingrid's. The straight line between them was not checked against the Nordic technical requirements.
deviation_hz: [0.1, 0.5]
power_share: [0, -1]
