name: reorder-packets in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: reorder-packets, only: data, count: 3}
