name: sccb-timeout at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sccb-timeout, count: 1}
