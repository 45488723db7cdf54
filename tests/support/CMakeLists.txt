ovcam_unit_tests(USES support)
