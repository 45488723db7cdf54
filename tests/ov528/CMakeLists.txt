ovcam_unit_tests(USES camera host)
ovcam_python_tests(slow)
