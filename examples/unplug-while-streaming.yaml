# The plug is pulled in the middle of a frame, and is back half a second later.
# The host must let go of the old device, and then take the new one.
name: unplug while streaming
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 10}, fault: unplug, for: 500ms}
expect:
  attaches: {min: 2}
  frames_sent: {min: 12}  # only 10 come before the unplug
  faults_fired: 1
