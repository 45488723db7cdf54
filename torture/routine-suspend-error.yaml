name: routine suspend with an error
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: suspend
timeline:
  - {at: {frame: 24}, fault: control-error, count: 3}
