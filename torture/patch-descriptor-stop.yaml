# A host looks only when a camera arrives, so this one comes back changed from an unplug.
name: patch-descriptor at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: patch-descriptor, descriptor: endpoint, remove: true}
  - {at: {frame: 20}, fault: unplug, for: 500ms}
