name: control-wrong-value at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-wrong-value, request: read, count: 4}
