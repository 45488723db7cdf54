name: dead-pixels at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: dead-pixels, count: 1}
