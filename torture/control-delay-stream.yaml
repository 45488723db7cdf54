name: control-delay in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-delay, delay: 2s, count: 1}
