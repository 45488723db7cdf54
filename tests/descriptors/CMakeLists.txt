ovcam_unit_tests(USES descriptors)
