# The driver is in the middle of its probe.
name: unplug at start-up (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {write: probe}, fault: unplug, for: 500ms}
