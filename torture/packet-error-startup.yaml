name: packet-error at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: packet-error, only: data, count: 3}
