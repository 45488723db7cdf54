ovcam_unit_tests(USES scenes)
