name: wrong-size at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: wrong-size}
