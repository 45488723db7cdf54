# One cycle in twenty on the sensor's bus gets no acknowledge.
# A driver that tries again still sets the sensor up, and gets its pictures.
name: flaky SCCB
seed: 1
timeline:
  - {at: attach, fault: sccb-nack, probability: 0.05}
expect:
  frames_sent: {min: 10}
  faults_fired: 1
  sensor_registers: {0x15: 0x01}
