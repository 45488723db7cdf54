// A PNG or JPEG file. The libraries decode it; the EXIF parser, the limits and the rows are ours.
#include "picture/still.hpp"

#include "fuzz/harness/target.hpp"
#include "support/error.hpp"

namespace ovcam::fuzz {
namespace {

void fuzz_still(ByteView bytes) {
  const MemoryFile file(bytes);
  try {
    const Size size = check_still(file.path(), StillCheck::header);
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
