# A still scene, in which a square moves from 1 s to 2 s of stream time, and at no other time.
# Its centre goes from (120, 240) to (520, 240), in the pixels of a 640x480 picture.
name: motion at a known time
scene:
  source: solid
  color: "#404040"
  layers:
    - shape: rectangle
      color: white
      size: 80
      y: 240
      keyframes:
        - {at: 1s, x: 120}
        - {at: 2s, x: 520}
expect:
  frames_sent: {min: 35}
