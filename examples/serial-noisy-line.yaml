# A serial camera that is slow to wake, on a line that damages a package now and then.
# A good client keeps sending SYNC, checks each verify code and asks again.
name: noisy serial line
seed: 3
camera: {bridge: ov528, dialect: c328}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: slow-sync, count: 10}
  - {at: {frame: 1}, fault: checksum-mismatch, probability: 0.1}
expect:
  frames_sent: {min: 3}
  faults_fired: 2
  driver_mistakes: 0
  stream_stopped: true
