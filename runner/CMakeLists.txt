ovcam_library(USES camera control emulator faults host picture protocol scenario scenes support)
ovcam_embed(ovcam_runner vm_scripts.hpp
  vm/scripts/download.sh vm/scripts/init.sh vm/scripts/files.sh vm/scripts/common.sh
  vm/scripts/jobs.sh vm/scripts/command.sh)
