name: control-timeout at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-timeout, request: write, count: 1}
