name: control-wrong-value in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-wrong-value, request: read, count: 1}
