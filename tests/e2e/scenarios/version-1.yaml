# Frozen: users keep version-1 files for good, so this one must always read as version-1.json.
# Never edit either file. Put a new key in a new pair.
$schema: ../../../schema/scenario.schema.json
version: 1
name: every key
seed: 18446744073709551615
cameras: 2
timeout: 1min 30s
camera: {bridge: ov511+, sensor: ov7610, custom_id: 0x15, optics: realistic}
scene:
  source: checkerboard
  color: "#f80"
  background: navy
  cell: 16
  stamp: true
  layers:
    - shape: rectangle
      color: red
      x: 100
      y: 240.5
      width: 64
      height: 32
      opacity: 0.75
      loop: true
      keyframes:
        - {at: 1s, x: 100, y: 200, size: 10}
        - {at: 3s, width: 20, height: 30, opacity: 0.5}
    - {shape: ellipse, size: 8}
    - {text: Hello, height: 28}
    - {picture: dot.png, width: 100}
timeline:
  - {at: 1s, scene: test-card}
  - {at: 2s, scene: color-bars, fade: 500ms}
  - {at: 3s, scene: {source: solid, color: gray, stamp: false}}
  - {at: 4s, scene: {source: gradient, color: red, background: blue, angle: -45}}
  - {at: 5s, scene: zone-plate}
  - {at: 6s, scene: {source: slanted-edge, color: black, background: white, angle: 7.5}}
  - {at: 7s, scene: color-checker}
  - {at: 8s, scene: {source: noise, cell: 2, contrast: 0.5, rate: 15}}
  - {at: 9s, scene: {source: bouncing-ball, color: red, background: teal, radius: 9, speed: 80}}
  - {at: 10s, scene: {source: dot.png, background: white}}
  - {at: 250us, light: 0.25}
  - {at: 1h, light: {level: 2, temperature: 2700, flicker: 50}}
  - {at: {frame: 30}, button: press, for: 100ms}
  - {at: {requests: 12}, button: release}
  - {at: attach, fault: control-stall, register: 0x5f, request: read, count: 1}
  - {at: {write: 0x55}, fault: control-timeout, register: 5Fh, request: write, for: 1s}
  - {at: {write: sensor.0x12}, fault: control-delay, delay: 20ms, request: set-interface}
  - {at: 1s, fault: control-short-read, length: 4, request: get-descriptor}
  - {at: 1s, fault: control-wrong-value, register: 95, value: 1, mask: 0x0f}
  - {at: 1s, fault: drop-packets, only: data, count: 5, for: 200ms, probability: 0.1}
  - {at: 1s, fault: packet-error, status: EPROTO, only: sof}
  - {at: 1s, fault: corrupt-packets, bytes: 4, offset: 10, only: eof}
  - {at: 1s, fault: short-packets, length: 100, only: frame}
  - {at: 1s, fault: duplicate-packets, only: any}
  - {at: 1s, fault: reorder-packets}
  - {at: 1s, fault: transfer-error, status: EPROTO}
  - {at: 1s, fault: stream-stall}
  - {at: 1s, fault: drop-frames}
  - {at: 1s, fault: drop-sof}
  - {at: 1s, fault: drop-eof}
  - {at: 1s, fault: false-sof, packet: 3}
  - {at: 1s, fault: wrong-size, width: 320, height: 240}
  - {at: 1s, fault: oversized-frame, extra: 4096}
  - {at: 1s, fault: sccb-nack}
  - {at: 1s, fault: sccb-busy}
  - {at: 1s, fault: sccb-timeout}
  - {at: 1s, fault: sccb-stale-data}
  - {at: 1s, fault: sensor-missing}
  - {at: 1s, fault: sensor-wrong-id, id: 0x1234}
  - {at: 1s, fault: dram-stuck-bit, bit: 3, value: 0}
  - {at: 1s, fault: dram-overflow}
  - {at: 1s, fault: stuck-register, register: sensor.0x12, value: 0x24, mask: 0x20}
  - {at: 1s, fault: brown-out}
  - {at: 1s, fault: dead-pixels, pixels: 10, value: 255}
  - {at: 1s, fault: sensor-frozen}
  - {at: 1s, fault: vsync-lost}
  - {at: 1s, fault: unplug, for: 1s}
  - {at: 1s, fault: patch-descriptor, descriptor: device, offset: 8, value: [0x34, 0x12]}
  - {at: 1s, fault: patch-descriptor, descriptor: endpoint, alternate: 7, remove: true}
  - {at: 5s, clear: sccb-nack}
  - {at: 6s, clear: all}
expect:
  frames_sent: {min: 60}
  frames_skipped: {max: 10}
  transfers: {min: 1, max: 1000}
  control_transfers: 12
  stream_transfers: 13
  attaches: 2
  faults_fired: 3
  driver_mistakes: 0
  stream_stopped: true
  led_off: false
  registers: {0x78: 0x07}
  sensor_registers: {0x12: 0x24}
  kernel_log: {matches: [ov519, "^usb [0-9]"], never: Oops}
