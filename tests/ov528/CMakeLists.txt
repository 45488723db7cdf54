ovcam_unit_tests(USES host scenario)
ovcam_python_tests(slow)
