#include "bench/figures/server.hpp"

#include <ctime>
#include <fstream>
#include <stdexcept>

#include <fmt/format.h>

namespace ovcam::bench {

Server::Server(const std::string& program, const std::vector<std::string>& arguments) {
  Process::Options options{.arguments = {program, "serve", "-q", "--listen", "127.0.0.1:0"},
                           .descriptors = {{STDOUT_FILENO, output_.write_end.get()}}};
  options.arguments.insert(options.arguments.end(), arguments.begin(), arguments.end());
  process_.emplace(options);
  output_.write_end = {};
  std::string line;
  for (char letter = 0; letter != '\n'; line += letter) {
    if (::read(output_.read_end.get(), &letter, 1) != 1) {
      throw std::runtime_error("the server did not start");
    }
  }
  line.pop_back();
  address_ = Address::parse(line.substr(line.rfind(' ') + 1));
}

double Server::processor_seconds() const {
  clockid_t clock{};
  timespec time{};
  if (clock_getcpuclockid(process_->id(), &clock) != 0 || clock_gettime(clock, &time) != 0) {
    throw std::runtime_error("the server has gone");
  }
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

double Server::peak_mib() const {
  std::ifstream status(fmt::format("/proc/{}/status", process_->id()));
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double kib = 0;
  status >> kib;
  return kib / 1024;
}

}  // namespace ovcam::bench
