name: stream-delay at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: stream-delay, delay: 300ms}
