name: missing-eoi in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc, formats: mjpeg}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: missing-eoi, count: 1}
