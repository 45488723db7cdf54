// Gives libFuzzer the one target that is linked with this file.
#include "fuzz/harness/target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ovcam::fuzz::targets().front().run({data, size});
  return 0;
}
