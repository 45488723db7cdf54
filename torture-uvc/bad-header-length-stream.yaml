name: bad-header-length in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: bad-header-length, count: 1}
