name: dead-pixels at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: dead-pixels, count: 1}
