#include "support/record_file.hpp"

#include <cerrno>

#include "support/error.hpp"
#include "support/log.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

constexpr std::size_t record_backlog = 16 << 20;

FileDescriptor create_record_file(const std::filesystem::path& path, std::string_view name) {
  FileDescriptor file = open_output(path);
  if (!file) {
    throw InputError(fmt::format("cannot write {}: {}", name, error_text(errno)));
  }
  return file;
}

}  // namespace

RecordFile::RecordFile(const std::filesystem::path& path, std::string_view what)
    : name_(fmt::format("the {} {}", what, path.string())),
      writer_(create_record_file(path, name_).get(), record_backlog) {}

void RecordFile::append(std::string_view record) {
  if (!writer_.append(record) && lost_++ == 0) {
    log::warning("{} is losing records: {}; the stream goes on", name_, cause());
  }
}

bool RecordFile::finish() {
  if (writer_.flush() && lost_ == 0) {
    return true;
  }
  log::error("{} is incomplete: {}", name_, cause());
  return false;
}

std::string RecordFile::cause() const {
  const int error = writer_.error();
  return error == 0 || error == ETIMEDOUT ? "the disk is too slow" : error_text(error);
}

}  // namespace ovcam
