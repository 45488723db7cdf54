name: routine unbind with an error (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
routines: unbind
timeline:
  - {at: {frame: 24}, fault: control-error, count: 3}
