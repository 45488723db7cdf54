name: short-packets at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: short-packets, only: data, count: 3}
