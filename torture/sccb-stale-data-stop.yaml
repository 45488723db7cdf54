name: sccb-stale-data at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: sccb-stale-data}
