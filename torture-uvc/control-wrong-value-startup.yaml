name: control-wrong-value at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-wrong-value, register: probe, request: read, count: 1}
