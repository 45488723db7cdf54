name: control-stall at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-stall, request: write, count: 1}
