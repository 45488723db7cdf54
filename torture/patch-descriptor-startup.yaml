name: patch-descriptor at start-up
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: patch-descriptor, descriptor: endpoint, remove: true}
