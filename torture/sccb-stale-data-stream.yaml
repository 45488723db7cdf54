name: sccb-stale-data in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: sccb-stale-data, count: 1}
