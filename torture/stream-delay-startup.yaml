name: stream-delay at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: stream-delay, delay: 300ms, count: 3}
