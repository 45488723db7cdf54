name: brown-out in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: brown-out}
