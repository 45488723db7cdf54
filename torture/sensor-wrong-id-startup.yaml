name: sensor-wrong-id at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sensor-wrong-id}
