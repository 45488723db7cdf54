ovcam_library(USES camera control emulator faults host picture protocol scenario scenes support
              LINKS nlohmann_json::nlohmann_json)
ovcam_embed(ovcam_runner vm_scripts.hpp
  vm/scripts/download.sh vm/scripts/build_debug_kernel.sh vm/kernel/guest.config
  vm/kernel/debug.config)
ovcam_embed(ovcam_runner pytest_plugin_text.hpp pytest/ovcam_pytest.py)
ovcam_embed(ovcam_runner hunt_page.hpp hunt/report/page.css)
