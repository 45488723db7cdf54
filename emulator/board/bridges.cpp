#include "emulator/board/bridges.hpp"

#include <algorithm>
#include <vector>

#include "emulator/ov511/model.hpp"
#include "emulator/ov511/rules.hpp"
#include "emulator/ov528/fields.hpp"
#include "emulator/ov528/firmware/dialects.hpp"
#include "emulator/ov528/firmware/rules.hpp"

namespace ovcam::emulator {

std::span<const BridgeModel> bridges() {
  static const std::vector<BridgeModel> table = {
      {"ov511+", "USB bridge, 05a9:a511, with packets of up to 961 bytes", Link::usb,
       &ov511::plus_model().registers, ov511::rule::all},
      {"ov511", "The older USB bridge, 05a9:0511, with other alternates and no LED", Link::usb,
       &ov511::original_model().registers, ov511::rule::all},
      {"ov528", "Serial JPEG bridge, as in the C328, Grove and uCAM modules", Link::serial,
       &ov528::register_map(), ov528::rule::all, ov528::dialect_names()},
  };
  return table;
}

const BridgeModel* find_bridge(std::string_view name) {
  const auto all = bridges();
  const auto found = std::ranges::find(all, name, &BridgeModel::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace ovcam::emulator
