# This run fails, and shows the warning that the example driver gives for a strange sensor:
# ovcam vm sensor-wrong-id.yaml --module ov511_id.ko -- true
name: the example driver meets a strange sensor
timeline:
  - {at: attach, fault: sensor-wrong-id}
