# The bridge answers, but no sensor does. The driver must give up, and start no stream.
name: dead sensor
timeline:
  - {at: attach, fault: sensor-missing}
expect:
  frames_sent: 0
  faults_fired: 1
  stream_stopped: true
  led_off: true
