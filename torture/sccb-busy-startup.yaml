name: sccb-busy at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sccb-busy, count: 1}
