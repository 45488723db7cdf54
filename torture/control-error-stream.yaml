name: control-error in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-error, count: 1}
