#include "emulator/sensor/rules.hpp"

#include <array>
#include <bit>
#include <vector>

#include <fmt/format.h>

#include "emulator/sensor/auto_control.hpp"
#include "emulator/sensor/fields.hpp"
#include "emulator/sensor/sensor.hpp"

namespace ovcam::emulator::sensor {
namespace {

struct SettingsRule {
  Rule rule;
  bool (*broken)(const Settings&, const Scan&);
  /// Follows "the CHIP".
  std::string_view message;
};

bool has_wrong_fixed_bits(const Settings& settings, const Scan& /*scan*/) {
  return settings.model().has_datasheet &&
         (settings.get(field::set_to_c) != 0xc || settings.get(field::set_to_4) != 4 ||
          settings.get(field::set_to_3) != 3);
}

constexpr std::array<SettingsRule, 11> settings_rules = {{
    {{"sensor-window-empty", EventKind::mistake,
      "The sensor's window ends before it starts, or lies outside the array."},
     [](const Settings&, const Scan& scan) { return scan.window.width == 0; },
     "has an empty window, so it gives no HREF; put the starts (0x17, 0x19) inside the array and "
     "the ends (0x18, 0x1a) after them"},
    {{"field-divide-invalid", EventKind::mistake,
      "More than one bit of the field interval is set."},
     [](const Settings& settings, const Scan&) {
       const FieldMode mode{settings.get(field::field_mode)};
       return (mode == FieldMode::odd || mode == FieldMode::even) &&
              std::popcount(static_cast<unsigned>(settings.get(field::field_interval))) > 1;
     },
     "divides fields only by powers of two; set just one of bits 7-2 of register 0x16"},
    {{"single-frame-ignored", EventKind::mistake,
      "A single frame is requested while the field mode is not OFF."},
     [](const Settings& settings, const Scan&) {
       return settings.is_set(field::single_frame) && settings.is_set(field::field_mode);
     },
     "ignores the request for a single frame (0x13 bit 1); first clear bits 1-0 of register 0x16"},
    {{"exposure-out-of-range", EventKind::mistake,
      "A manual exposure is longer than an interlaced field."},
     [](const Settings& settings, const Scan& scan) {
       return !settings.is_set(field::auto_adjust) &&
              settings.get(field::exposure) > scan.longest_exposure();
     },
     "cannot expose for longer than a field; keep register 0x10 below 0x80, or scan "
     "progressively (0x28 bit 5)"},
    {{"one-line-interlaced", EventKind::mistake, "One-line raw output in an interlaced scan."},
     [](const Settings& settings, const Scan& scan) {
       return settings.is_set(field::rgb) && settings.is_set(field::one_line) && scan.interlaced;
     },
     "gives one-line output (0x28 bit 7) only in a progressive scan; set bit 5 of register 0x28"},
    {{"wide-line-conflict", EventKind::mistake,
      "Lines of 720 pixels together with the frame-rate adjustment."},
     [](const Settings& settings, const Scan&) {
       return settings.is_set(field::wide_line) && settings.is_set(field::adjust_rate);
     },
     "cannot adjust its frame rate with lines of 720 pixels; clear bit 7 of register 0x20 or of "
     "register 0x2a"},
    {{"external-sync-missing", EventKind::mistake,
      "The sensor waits for a sync that no bridge gives."},
     [](const Settings& settings, const Scan&) { return settings.is_set(field::external_sync); },
     "waits for an external sync, which the bridge does not give; clear bit 6 of register 0x29"},
    {{"sensor-output-floating", EventKind::mistake,
      "The sensor's buses are tri-stated while the bridge takes pictures."},
     [](const Settings& settings, const Scan&) { return settings.is_set(field::tristate); },
     "does not drive its video buses; clear bit 2 of register 0x13"},
    {{"href-inverted", EventKind::mistake,
      "HREF is inverted, so the bridge takes the blanking for the picture."},
     [](const Settings& settings, const Scan&) { return settings.is_set(field::invert_href); },
     "inverts HREF, so the bridge takes the blanking for the picture; clear bit 3 of register "
     "0x14"},
    {{"exposure-unstable", EventKind::notice,
      "ECW + ECB is too low for the scan mode, so AEC hunts with realistic optics."},
     [](const Settings& settings, const Scan& scan) {
       return is_automatic(settings, field::exposure.address) &&
              settings.get(field::white_level) + settings.get(field::black_level) <
                  least_stable_levels(scan);
     },
     "may not hold a steady exposure; make registers 0x24 and 0x25 add up to at least 0x9a "
     "(progressive) or 0x4d (interlaced)"},
    {{"fixed-bits", EventKind::notice, "Bits that the datasheet prescribes have other values."},
     has_wrong_fixed_bits,
     "is specified only with 0xc in bits 7-4 of register 0x27, 4 in bits 2-0 of 0x2a and 3 in "
     "bits 1-0 of 0x2d; set them so"},
}};

}  // namespace

std::span<const Rule* const> sensor_rules() {
  static const auto rules = [] {
    std::vector<const Rule*> all = {&rule::read_without_sub_address, &rule::read_after_multi_byte,
                                    &rule::write_under_auto};
    for (const SettingsRule& entry : settings_rules) {
      all.push_back(&entry.rule);
    }
    return all;
  }();
  return rules;
}

void SettingsCheck::check(const Settings& settings, const Scan& scan, Events& events) {
  unsigned broken = 0;
  unsigned bit = 1;
  for (const SettingsRule& entry : settings_rules) {
    if (entry.broken(settings, scan)) {
      broken |= bit;
    }
    if ((broken & broken_before_ & ~reported_ & bit) != 0) {
      events.report(entry.rule, fmt::format("the {} {}", settings.model().name, entry.message));
    }
    bit <<= 1;
  }
  reported_ = broken & broken_before_;
  broken_before_ = broken;
}

}  // namespace ovcam::emulator::sensor
