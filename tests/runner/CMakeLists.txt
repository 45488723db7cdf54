ovcam_unit_tests(USES runner)
