# The register is the bridge's pixel count, so the picture is 8 pixels wide.
name: stuck-register at start-up
timeout: 40s
scene: {source: bouncing-ball, stamp: true}
timeline:
  - {at: attach, fault: stuck-register, register: 0x12, value: 0x00}
