name: patch-descriptor at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: patch-descriptor, descriptor: endpoint, remove: true}
