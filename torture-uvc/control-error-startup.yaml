name: control-error at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-error, register: probe, request: write, count: 1}
