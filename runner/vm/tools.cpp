#include "runner/vm/tools.hpp"

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/format.h>
#include <sys/mman.h>

#include "support/error.hpp"
#include "support/interrupts.hpp"
#include "support/packages.hpp"
#include "support/process.hpp"
#include "support/text.hpp"

namespace ovcam::vm {

void require_programs(const std::vector<std::string_view>& names) {
  std::vector<std::string_view> missing = names;
  std::erase_if(missing, [](std::string_view name) { return find_program(name).has_value(); });
  if (!missing.empty()) {
    throw InputError(missing_text(missing));
  }
}

std::string run_tool(std::string_view purpose, const std::vector<std::string>& arguments,
                     const std::filesystem::path& directory, std::string_view input) {
  require_programs({arguments.at(0)});
  const FileDescriptor in = memory_file(input);
  const FileDescriptor out = memory_file();
  const FileDescriptor errors = memory_file();
  Process tool({.arguments = arguments,
                .descriptors = {{0, in.get()}, {1, out.get()}, {2, errors.get()}},
                .directory = directory});
  std::optional<int> status;
  while (!(status = tool.wait_for(std::chrono::milliseconds(100)))) {
    if (was_interrupted()) {
      throw Interrupted();
    }
  }
  if (*status != 0) {
    throw InputError(fmt::format("cannot {}:\n{}", purpose, read_whole(path_of(errors))));
  }
  return read_whole(path_of(out));
}

std::filesystem::path path_of(const FileDescriptor& file) {
  return fmt::format("/proc/self/fd/{}", file.get());
}

FileDescriptor memory_file(std::string_view content) {
  FileDescriptor file(::memfd_create("ovcam", MFD_CLOEXEC));
  if (!file) {
    throw std::system_error(errno, std::generic_category(), "cannot make a file in memory");
  }
  write_whole(path_of(file), content);
  return file;
}

std::filesystem::path libv4l_wrapper() {
  for (const char* folder : {"/usr/lib/x86_64-linux-gnu", "/usr/lib64", "/usr/lib"}) {
    std::filesystem::path wrapper = std::filesystem::path(folder) / "libv4l/v4l2convert.so";
    if (std::filesystem::exists(wrapper)) {
      return wrapper;
    }
  }
  throw InputError(missing_text({"v4l2convert.so"}));
}

std::string read_whole(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path)) {
    throw InputError(
        fmt::format("cannot read {}: {}", path.string(), error_text(file ? EISDIR : errno)));
  }
  std::string content;
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  content.reserve(unknown ? 0 : size);
  std::array<char, 65536> block;
  for (std::streamsize count = 0; (count = file.rdbuf()->sgetn(block.data(), block.size())) > 0;) {
    content.append(block.data(), count);
  }
  return content;
}

void write_whole(const std::filesystem::path& path, std::string_view content) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << content << std::flush)) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), error_text(errno)));
  }
}

}  // namespace ovcam::vm
