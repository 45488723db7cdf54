name: dram-stuck-bit at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: dram-stuck-bit}
