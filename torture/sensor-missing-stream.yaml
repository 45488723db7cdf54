name: sensor-missing in mid-stream
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: sensor-missing, for: 200ms}
