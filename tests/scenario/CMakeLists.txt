ovcam_unit_tests(USES scenario)
