name: patch-descriptor at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: patch-descriptor, descriptor: endpoint, remove: true}
