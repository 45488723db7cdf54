name: routine reset alone
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: reset
