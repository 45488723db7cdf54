name: control-timeout in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-timeout, count: 1}
