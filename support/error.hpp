// The two ways in which a command fails, and their exit statuses.
#pragma once

#include <stdexcept>

namespace ovcam {

inline constexpr int exit_good = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;

/// Bad usage or input (exit_bad_input). The message names the cause and the way out.
/// Every other exception ends the program with exit_failed.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ovcam
