name: dram-stuck-bit at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: dram-stuck-bit, count: 1}
