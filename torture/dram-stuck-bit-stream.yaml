name: dram-stuck-bit in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: dram-stuck-bit, bit: 7, count: 1}
