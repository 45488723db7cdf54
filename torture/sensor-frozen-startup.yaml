name: sensor-frozen at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sensor-frozen, count: 1}
