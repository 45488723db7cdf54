name: short-packets on bulk (uvc)
timeout: 40s
camera: {bridge: uvc, transfer: bulk}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: short-packets, only: data, count: 1}
