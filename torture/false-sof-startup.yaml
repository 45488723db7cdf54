name: false-sof at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: false-sof, count: 1}
