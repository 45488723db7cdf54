ovcam_library(LINKS fmt::fmt Threads::Threads)
