name: corrupt-packets at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: corrupt-packets, only: data}
