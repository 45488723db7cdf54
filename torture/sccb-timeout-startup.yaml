name: sccb-timeout at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sccb-timeout, count: 1}
