name: dram-overflow at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: dram-overflow, count: 1}
