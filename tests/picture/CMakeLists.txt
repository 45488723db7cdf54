ovcam_unit_tests(USES picture)
