# A host looks only when a camera arrives, so this one comes back changed from an unplug.
name: sensor-wrong-id at stop
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 20}, fault: sensor-wrong-id}
  - {at: {frame: 20}, fault: unplug, for: 500ms}
