name: vsync-lost at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: vsync-lost, count: 1}
