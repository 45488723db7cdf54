name: control-short-read at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: control-short-read, register: probe, request: read, count: 1}
