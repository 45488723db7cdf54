name: routine threads with an error (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
routines: threads
timeline:
  - {at: {frame: 5}, fault: control-error, count: 3}
