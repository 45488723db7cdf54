// A picture file. The libraries decode it; EXIF, colour profiles, the limits and the rows are ours.
#include "picture/still.hpp"

#include "fuzz/harness/target.hpp"
#include "picture/file.hpp"
#include "picture/format.hpp"
#include "support/error.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_still(ByteView bytes) {
  const MemoryFile file(bytes);
  try {
    const FileFormat format = file_format(open_regular_file(file.path()));
    if (format == FileFormat::gif || format == FileFormat::bmp) {
      return;  // they go to ffmpeg, which is another process
    }
    const Size size = check_still(file.path(), StillCheck::header).full_size;
    if (size.width * size.height <= 1 << 18) {
      const Still still = read_still(file.path(), {8, 8});
      require(still.picture.u.size() == still.picture.size(), "a still is 4:4:4");
    }
  } catch (const InputError&) {
    // A refusal is a good answer.
  }
}

const Target still_target("still", fuzz_still);

}  // namespace
}  // namespace ovcam::fuzz
