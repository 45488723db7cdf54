name: routine close alone
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: close
