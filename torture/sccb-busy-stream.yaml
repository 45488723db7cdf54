name: sccb-busy in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: sccb-busy, count: 1}
