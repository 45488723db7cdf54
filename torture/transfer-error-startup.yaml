name: transfer-error at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: transfer-error, count: 3}
