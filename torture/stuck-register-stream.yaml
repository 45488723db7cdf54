# The register is the bridge's pixel count, so the picture is 8 pixels wide.
name: stuck-register in mid-stream
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: {frame: 5}, fault: stuck-register, register: 0x12, value: 0x00}
