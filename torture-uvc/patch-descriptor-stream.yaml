# The host reads descriptors only as a camera arrives.
name: patch-descriptor in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: patch-descriptor, descriptor: endpoint, remove: true}
  - {at: {frame: 5}, fault: unplug, for: 500ms}
