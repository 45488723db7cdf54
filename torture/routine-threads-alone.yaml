name: routine threads alone
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: threads
