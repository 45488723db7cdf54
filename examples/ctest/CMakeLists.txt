# cmake -B build && ctest --test-dir build --parallel 2
cmake_minimum_required(VERSION 3.20)
project(camera_tests NONE)
enable_testing()

find_package(ovcam REQUIRED)

# The command may also be one of your own targets.
ovcam_add_test(NAME survives-unplug
  SCENARIOS ${OVCAM_TORTURE_DIR}/unplug-stream.yaml
  COMMAND sh -c "v4l2-ctl --stream-mmap --stream-to=/out/frames.raw || true")

# The tests torture.1 to torture.4.
ovcam_add_test(NAME torture SCENARIOS ${OVCAM_TORTURE_DIR} SHARDS 4)
