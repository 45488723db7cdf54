ovcam_library(USES host picture support)
ovcam_embed(ovcam_vm vm_scripts.hpp
  scripts/download.sh scripts/init.sh scripts/files.sh scripts/cameras.sh scripts/command.sh)
