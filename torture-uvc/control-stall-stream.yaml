name: control-stall in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: control-stall, register: contrast, request: write, count: 1}
