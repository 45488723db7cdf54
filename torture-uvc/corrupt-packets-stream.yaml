name: corrupt-packets in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: corrupt-packets, only: data, bytes: 512, count: 3}
