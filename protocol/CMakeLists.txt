ovcam_library(USES support LINKS ovcam_asio PkgConfig::usbredir)
