name: stream-stall at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: stream-stall, count: 200}
