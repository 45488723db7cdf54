name: sccb-stale-data at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: sccb-stale-data, count: 4}
