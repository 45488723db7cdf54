ovcam_unit_tests(USES host)
