name: dram-stuck-bit at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: dram-stuck-bit, bit: 7, count: 1}
