# A cable that loses a burst of packets, then damages some now and then.
# A good driver drops the frames that were hit, and goes on.
name: lossy cable
seed: 7
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: drop-packets, count: 5}
  - {at: 1s, fault: packet-error, status: EPROTO, for: 500ms, probability: 0.02}
expect:
  frames_sent: {min: 25}
  faults_fired: 2
  driver_mistakes: 0
  stream_stopped: true
  led_off: true
