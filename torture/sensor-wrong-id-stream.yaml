# A host looks only when a camera arrives, so this one comes back changed from an unplug.
name: sensor-wrong-id in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: sensor-wrong-id}
  - {at: {frame: 5}, fault: unplug, for: 500ms}
