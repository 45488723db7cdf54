name: wrong-size at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: wrong-size, count: 1}
