name: drop-frames at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: drop-frames, count: 1}
