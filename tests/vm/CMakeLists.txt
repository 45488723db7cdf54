ovcam_unit_tests(USES vm)
