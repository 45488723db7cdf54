name: routine unbind alone
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
routines: unbind
