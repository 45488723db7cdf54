name: control-delay at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: control-delay, delay: 2s}
