name: drop-frames at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: drop-frames, count: 1}
