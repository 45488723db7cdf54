name: routine reset with an unplug
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: reset
timeline:
  - {at: {frame: 24}, fault: unplug, for: 500ms}
