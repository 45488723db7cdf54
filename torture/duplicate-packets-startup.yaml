name: duplicate-packets at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: duplicate-packets, only: data, count: 3}
