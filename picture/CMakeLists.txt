ovcam_library(USES support LINKS PNG::PNG JPEG::JPEG PkgConfig::tiff PkgConfig::webp hwy::hwy)
