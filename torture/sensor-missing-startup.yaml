name: sensor-missing at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sensor-missing}
