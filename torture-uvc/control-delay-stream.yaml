name: control-delay in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-delay, register: contrast, request: write, delay: 2s, count: 1}
