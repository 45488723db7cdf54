# cmake -B build && ctest --test-dir build --parallel 2
cmake_minimum_required(VERSION 3.20)
project(camera_tests NONE)
enable_testing()

find_package(ovcam REQUIRED)

# The command may also be one of your own targets.
ovcam_add_test(NAME records
  SCENARIOS ${OVCAM_TORTURE_DIR}/packet-error-stream.yaml
  COMMAND v4l2-ctl --stream-mmap=32 --stream-count=10 --stream-to=/out/frames.raw)

# The tests torture.1 to torture.4. The baseline holds the stock driver's known bugs.
ovcam_add_test(NAME torture SCENARIOS ${OVCAM_TORTURE_DIR} SHARDS 4
  OPTIONS --reuse --baseline ${OVCAM_TORTURE_DIR}/gspca_ov519.baseline)
