name: control-stall in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-stall, count: 1}
