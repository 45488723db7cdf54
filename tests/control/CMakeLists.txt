ovcam_unit_tests(USES control)
ovcam_python_tests(slow)
