ovcam_library(USES descriptors emulator picture protocol support)
