// How the host side fails.
#pragma once

#include <stdexcept>

namespace ovcam::host {

/// The camera does not do what a driver needs. The message says what it did instead.
class CameraError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ovcam::host
