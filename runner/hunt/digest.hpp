// A short stand-in for some texts and numbers, which is the same in every run.
#pragma once

#include <concepts>
#include <cstdint>
#include <string_view>

#include "support/random.hpp"

namespace ovcam::hunt {

template <class... Parts>
[[nodiscard]] std::uint64_t digest(const Parts&... parts) {
  std::uint64_t sum = 0;
  const auto add = [&sum]<class Part>(const Part& part) {
    if constexpr (std::integral<Part>) {
      sum = Random(sum, static_cast<std::uint64_t>(part)).next();
    } else {
      constexpr std::uint64_t fnv_prime = 0x100000001b3;
      for (const char letter : std::string_view(part)) {
        sum = (sum ^ static_cast<unsigned char>(letter)) * fnv_prime;
      }
      sum = Random(sum).next();
    }
  };
  (add(parts), ...);
  return sum;
}

}  // namespace ovcam::hunt
