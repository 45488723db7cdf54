# The restart is the next to use the probe control.
name: probe-refused in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc, formats: mjpeg}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: probe-refused, request: get-min-max}
