ovcam_library(USES picture protocol support)
