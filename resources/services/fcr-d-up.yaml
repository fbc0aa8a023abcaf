title: Nordic FCR-D upwards
source: >-
  Fingrid, "Frequency containment reserves" and "Activated reserve"
checked: >-
  Both end points are Fingrid's. The straight line between them was not checked against the Nordic technical requirements.
deviation_hz: [-0.5, -0.1]
power_share: [1, 0]
