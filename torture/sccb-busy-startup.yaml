name: sccb-busy at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sccb-busy, count: 1}
