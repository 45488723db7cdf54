# The restart is the next to use the probe control.
name: probe-nonsense in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: probe-nonsense, count: 4}
