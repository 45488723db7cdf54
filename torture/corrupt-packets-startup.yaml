name: corrupt-packets at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: corrupt-packets, only: data, count: 3}
