# Two webcams, of which the second leaves for a second. An application that opens it by its link in
# /dev/v4l/by-id finds it again, whatever number its node then has.
name: two webcams
cameras:
  - {bridge: uvc, serial: left}
  - {bridge: uvc, serial: right}
scene: {source: test-card, stamp: true}
timeline:
  - {at: {frame: 10}, camera: 1-2, fault: unplug, for: 1s}
expect:
  frames_sent: {min: 12}
  driver_mistakes: 0
