# The fastest alternate declares no endpoint. A driver that takes endpoint[0] on trust reads
# past its array; a good one chooses another alternate, or refuses the device.
name: alternate with no endpoint
timeline:
  - {at: attach, fault: patch-descriptor, descriptor: endpoint, alternate: 7, remove: true}
expect:
  faults_fired: 1
  stream_stopped: true
