# make && ovcam vm scenario.yaml --module ov511_id.ko -- true
name: the example driver reads the sensor's ID
expect:
  driver_mistakes: 0
  kernel_log:
    matches: 'ov511_id .*: sensor manufacturer 7fa2$'
