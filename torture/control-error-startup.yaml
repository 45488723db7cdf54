name: control-error at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-error, request: write, count: 1}
