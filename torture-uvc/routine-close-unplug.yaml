name: routine close with an unplug (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
routines: close
timeline:
  - {at: {frame: 24}, fault: unplug, for: 500ms}
