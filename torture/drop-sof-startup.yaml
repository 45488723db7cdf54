name: drop-sof at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: drop-sof, count: 1}
