name: control-error at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: control-error}
