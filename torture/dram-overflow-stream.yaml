name: dram-overflow in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: dram-overflow, count: 1}
