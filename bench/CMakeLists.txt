# scripts/bench runs both. docs/performance.md explains them.

add_executable(bench_stages stages.cpp)
target_link_libraries(bench_stages PRIVATE ovcam_emulator ovcam_host benchmark::benchmark)

file(GLOB sources CONFIGURE_DEPENDS figures/*.cpp)
add_executable(bench_figures ${sources})
target_include_directories(bench_figures PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(bench_figures PRIVATE ovcam_host ovcam_scenes)
set_target_properties(bench_figures PROPERTIES UNITY_BUILD ON)
