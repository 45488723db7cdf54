ovcam_python_tests(slow)
