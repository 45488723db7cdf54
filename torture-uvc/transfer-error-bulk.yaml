name: transfer-error on bulk (uvc)
timeout: 40s
camera: {bridge: uvc, transfer: bulk}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: transfer-error, count: 1}
