#include "picture/still.hpp"

#include <memory>

#include <fcntl.h>
#include <fmt/core.h>

#include "picture/file.hpp"
#include "picture/still_decoder.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

Still decode_still(const std::filesystem::path& path, StillRequest::Depth depth, Size enough) {
  constexpr std::int64_t max_mebibytes = 512;
  const FileDescriptor file = open_regular_file(path);
  const std::string name = printable(path.native());
  const FileFormat format = file_format(file);
  if (format != FileFormat::png && format != FileFormat::jpeg) {
    throw InputError(fmt::format("cannot read {}: it is not a PNG or JPEG picture", name));
  }
  if (file_length(file) > max_mebibytes << 20) {
    throw InputError(fmt::format(
        "{} is too large: the limit for a picture is {} MiB; scale it down", name, max_mebibytes));
  }
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
      ::fdopen(::fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "rb"), std::fclose);
  if (!stream) {
    throw InputError(fmt::format("cannot read {}: {}", name, error_text(errno)));
  }
  const StillRequest request = {stream.get(), name, depth, enough};
  return format == FileFormat::png ? decode_png(request) : decode_jpeg(request);
}

}  // namespace

Still read_still(const std::filesystem::path& path, Size enough) {
  return decode_still(path, StillRequest::Depth::pixels, enough);
}

Size check_still(const std::filesystem::path& path, StillCheck depth) {
  using Depth = StillRequest::Depth;
  return decode_still(path, depth == StillCheck::header ? Depth::header : Depth::check, {})
      .full_size;
}

}  // namespace ovcam
