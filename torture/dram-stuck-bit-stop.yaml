name: dram-stuck-bit at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: dram-stuck-bit, bit: 7}
