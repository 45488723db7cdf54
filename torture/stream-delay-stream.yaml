name: stream-delay in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: stream-delay, delay: 300ms, count: 1}
