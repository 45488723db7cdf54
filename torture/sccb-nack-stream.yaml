name: sccb-nack in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: sccb-nack, count: 1}
