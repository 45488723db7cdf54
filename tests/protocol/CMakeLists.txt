ovcam_unit_tests(USES protocol)
