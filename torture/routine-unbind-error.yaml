name: routine unbind with an error
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: unbind
timeline:
  - {at: {frame: 24}, fault: control-error, count: 3}
