ovcam_library(USES support LINKS PNG::PNG JPEG::JPEG hwy::hwy)
