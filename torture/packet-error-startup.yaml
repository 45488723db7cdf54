name: packet-error at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: packet-error, only: data, count: 3}
