# What `cmake --install` and `cpack` deliver beside the program.

include(CMakePackageConfigHelpers)

# The program prints its own man page and completion, so neither can go stale.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_custom_command(OUTPUT ${generated}/ovcam.1 ${generated}/ovcam.bash DEPENDS ovcam
  COMMAND ovcam generate man > ${generated}/ovcam.1
  COMMAND ovcam generate bash > ${generated}/ovcam.bash
  COMMENT "Writing the man page and the shell completion")
add_custom_target(ovcam_manual ALL DEPENDS ${generated}/ovcam.1 ${generated}/ovcam.bash)
install(FILES ${generated}/ovcam.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/ovcam.bash RENAME ovcam
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# Without what trying the examples leaves in a checkout.
install(DIRECTORY examples schema torture torture-uvc DESTINATION ${CMAKE_INSTALL_DATADIR}/ovcam
        REGEX "/(build|__pycache__|\\..*\\.cmd|[^/]*\\.(o|ko|mod|mod\\.c|order|symvers))$" EXCLUDE)
install(FILES runner/vm/kernel/guest.config runner/vm/kernel/debug.config
        DESTINATION ${CMAKE_INSTALL_DATADIR}/ovcam/kernel)
install(FILES runner/pytest/ovcam_pytest.py DESTINATION ${CMAKE_INSTALL_DATADIR}/ovcam/python)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CHANGELOG.md CONTRIBUTING.md LICENSE NOTICES.md
        DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/ovcam)
configure_package_config_file(cmake/ovcam-config.cmake.in ${generated}/ovcam-config.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_DATADIR)
write_basic_package_version_file(${generated}/ovcam-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES ${generated}/ovcam-config.cmake ${generated}/ovcam-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ovcam project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION "\
ovcam emulates OmniVision's cameras chip by chip, so that real, unmodified
drivers use them. Scenarios script what a camera sees and which faults strike
it, and `ovcam vm` runs a test on a real kernel, with no root and no hardware.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What `ovcam vm` runs.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "binutils, kmod, libv4l-0, qemu-system-x86, usbip | linux-tools-generic, v4l-utils, xz-utils, zstd")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, ffmpeg")
include(CPack)
