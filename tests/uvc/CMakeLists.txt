ovcam_python_tests(quick)
