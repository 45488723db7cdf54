name: routine threads with an error
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: threads
timeline:
  - {at: {frame: 5}, fault: control-error, count: 3}
