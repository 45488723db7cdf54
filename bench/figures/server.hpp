// A running `ovcam serve`, and what it has used.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "protocol/address.hpp"
#include "support/process.hpp"

namespace ovcam::bench {

class Server {
 public:
  Server(const std::string& program, const std::vector<std::string>& arguments);

  [[nodiscard]] const Address& address() const { return address_; }
  /// Of all its threads, in the kernel too.
  [[nodiscard]] double processor_seconds() const;
  /// The most that has been resident.
  [[nodiscard]] double peak_mib() const;

 private:
  Pipe output_;
  std::optional<Process> process_;
  Address address_;
};

}  // namespace ovcam::bench
