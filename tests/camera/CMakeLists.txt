ovcam_unit_tests(USES camera)
