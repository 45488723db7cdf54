# A uCAM-III whose supply dips as it takes its third picture, and which is then not ready once.
# A good client times out, shakes hands again and repeats its settings.
name: serial brown-out
camera: {bridge: ov528, dialect: ucam3}
scene: color-bars
timeline:
  - {at: {frame: 2}, fault: brown-out}
  - {at: {frame: 2}, fault: not-ready, count: 1}
expect:
  frames_sent: {min: 3}
  faults_fired: 2
  driver_mistakes: 0
