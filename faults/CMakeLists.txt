ovcam_library(USES emulator picture protocol support)
