name: stream-stall in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: stream-stall, count: 200}
