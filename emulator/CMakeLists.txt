ovcam_library(USES descriptors picture protocol scenes support LINKS hwy::hwy)
