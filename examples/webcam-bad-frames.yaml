# A cheap MJPEG webcam on a bulk endpoint. It leaves out its Huffman tables, marks two frames as bad
# and cuts one short. A good application decodes the rest, and goes on.
name: webcam with bad frames
camera: {bridge: uvc, transfer: bulk, formats: mjpeg, sizes: [640x480, 320x240]}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: no-huffman-tables}
  - {at: {frame: 5}, fault: error-bit, count: 2}
  - {at: {frame: 12}, fault: short-frame, count: 1}
expect:
  frames_sent: {min: 20}
  driver_mistakes: 0
