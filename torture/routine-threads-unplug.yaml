name: routine threads with an unplug
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: threads
timeline:
  - {at: {frame: 5}, fault: unplug, for: 500ms}
