name: false-sof at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: false-sof, count: 1}
