name: packet-error in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: packet-error, only: data, count: 3}
