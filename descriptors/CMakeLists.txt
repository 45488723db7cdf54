ovcam_library(USES protocol support)
