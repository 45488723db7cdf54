name: reorder-packets at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: reorder-packets, only: data, count: 3}
