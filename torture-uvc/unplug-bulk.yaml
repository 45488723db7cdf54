name: unplug on bulk (uvc)
timeout: 40s
camera: {bridge: uvc, transfer: bulk}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: unplug, for: 500ms}
