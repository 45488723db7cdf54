cmake_minimum_required(VERSION 3.25)
project(ovcam VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Emulated OmniVision cameras for testing drivers and applications")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(CMAKE_UNITY_BUILD "Compile each folder as one file, which halves a full build" ON)
option(OVCAM_WERROR "Treat warnings as errors" OFF)
option(BUILD_TESTING "Build the tests and benchmarks" OFF)
set(OVCAM_SANITIZERS "" CACHE STRING "Value of -fsanitize=, such as address,undefined")

include(GNUInstallDirs)
include(cmake/CompilerOptions.cmake)
include(cmake/Embed.cmake)
include(cmake/Libraries.cmake)

find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
find_package(yaml-cpp REQUIRED)

# In the order of the data's way. Each may use only those before it.
foreach(folder support picture scenes protocol descriptors emulator faults scenario camera host
               control runner cli)
  add_subdirectory(${folder})
endforeach()
include(cmake/Install.cmake)

if(BUILD_TESTING)
  enable_testing()
  include(cmake/Tests.cmake)
  ovcam_add_folders(tests)
  ovcam_add_folders(bench)
endif()
add_subdirectory(fuzz)
