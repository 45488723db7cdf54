name: routine suspend alone
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: suspend
