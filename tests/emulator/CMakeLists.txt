ovcam_unit_tests(USES emulator host)
