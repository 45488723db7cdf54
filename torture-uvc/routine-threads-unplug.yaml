name: routine threads with an unplug (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
routines: threads
timeline:
  - {at: {frame: 5}, fault: unplug, for: 500ms}
