name: sensor-wrong-id at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sensor-wrong-id}
