name: no-huffman-tables in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc, formats: mjpeg}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: no-huffman-tables, count: 1}
