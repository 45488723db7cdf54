name: drop-packets at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: drop-packets, only: data, count: 3}
