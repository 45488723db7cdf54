# Enumeration is over by then, and a driver is in the middle of its probe.
name: brown-out at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {requests: 120}, fault: brown-out}
