# The restart cannot change the format.
name: stuck-register in mid-stream (uvc)
timeout: 40s
camera: {bridge: uvc}
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: stuck-register, register: commit}
