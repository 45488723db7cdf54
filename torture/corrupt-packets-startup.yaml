name: corrupt-packets at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: corrupt-packets, only: data, count: 3}
