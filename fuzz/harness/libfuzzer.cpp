// Gives libFuzzer the one target that is linked with this file.
#include <fmt/format.h>

#include "fuzz/harness/target.hpp"

#if FMT_VERSION < 100000
// The library has this, but under GCC's spelling of its name, which Clang does not find.
template void fmt::detail::vformat_to<char>(buffer<char>&, string_view, format_args, locale_ref);
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ovcam::fuzz::targets().front().run({data, size});
  return 0;
}
