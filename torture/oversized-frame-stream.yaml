name: oversized-frame in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: oversized-frame, count: 1}
