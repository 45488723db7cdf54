ovcam_library(USES picture support)
