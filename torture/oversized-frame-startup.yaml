name: oversized-frame at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: oversized-frame, count: 1}
