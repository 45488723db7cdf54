name: control-delay at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-delay, register: probe, request: write, delay: 2s, count: 1}
