// Stamped pictures of any size, spoilt and then read and audited as `ovcam verify` does.
// Input: the size, then for each frame its number and a patch: place, size and samples.
#include "picture/stamp.hpp"

#include "fuzz/harness/target.hpp"
#include "host/verify/audit.hpp"

namespace ovcam::fuzz {
namespace {

/// True if it changed a sample.
bool spoil(Plane& luma, Input& input) {
  const int left = input.byte() % luma.width();
  const int top = input.word() % luma.height();
  const int right = std::min(left + input.byte(), luma.width());
  const int bottom = std::min(top + input.byte(), luma.height());
  const ByteView samples = input.bytes(input.byte());
  for (int y = top; y < bottom && !samples.empty(); ++y) {
    for (int x = left; x < right; ++x) {
      luma.row(y)[x] = samples[(y / 4 * 10 + x / 4) % samples.size()];
    }
  }
  return left < right && top < bottom && !samples.empty();
}

void fuzz_stamp(ByteView bytes) {
  Input input(bytes);
  const Size size{input.word() % 720 + 1, input.word() % 512 + 1};
  Picture picture(size, Chroma::yuv420);
  host::verify::Audit audit;
  std::int64_t frames = 0;
  for (; frames < 8 && !input.empty(); ++frames) {
    const std::uint32_t low = input.word();
    const std::uint32_t number = std::uint32_t{input.byte()} << 16 | low;
    draw_stamp(picture, number);
    const bool spoilt = spoil(picture.y, input);
    const StampReading reading = read_stamp(picture.y);
    if (!spoilt && size.width >= 20 && size.height >= 40) {
      require(reading.state == StampReading::State::whole && reading.number == number,
              "an unspoilt stamp gives its number");
    }
    require(reading.first_bad_line >= 0 && reading.first_bad_line < size.height,
            "the bad line is in the picture");
    audit.add(reading);
  }
  const host::verify::AuditResult& result = audit.result();
  require(result.frames == frames && result.missing >= 0, "the audit's counts make sense");
}

const Target stamp_target("stamp", fuzz_stamp);

}  // namespace
}  // namespace ovcam::fuzz
