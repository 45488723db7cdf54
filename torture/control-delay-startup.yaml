name: control-delay at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-delay, request: write, delay: 2s, count: 1}
