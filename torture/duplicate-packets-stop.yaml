name: duplicate-packets at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: duplicate-packets, only: data}
