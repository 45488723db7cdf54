name: sccb-stale-data at stop
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: sccb-stale-data}
