name: dead-pixels in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: dead-pixels, count: 1}
