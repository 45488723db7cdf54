# A host looks only when a camera arrives, so this one comes back changed from an unplug.
name: patch-descriptor in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: patch-descriptor, descriptor: endpoint, remove: true}
  - {at: {frame: 5}, fault: unplug, for: 500ms}
