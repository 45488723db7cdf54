name: control-wrong-value at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-wrong-value, request: read, count: 4}
