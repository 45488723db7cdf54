name: drop-packets at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: drop-packets, only: data, count: 3}
