name: duplicate-packets in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: duplicate-packets, only: data, count: 3}
