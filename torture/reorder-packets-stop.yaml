name: reorder-packets at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: reorder-packets, only: data}
