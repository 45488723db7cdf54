name: reorder-packets at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: reorder-packets, only: data, count: 3}
