#include "emulator/board/bridges.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "emulator/ov511/chip.hpp"
#include "emulator/ov511/rules.hpp"
#include "emulator/ov528/fields.hpp"
#include "emulator/ov528/firmware/rules.hpp"
#include "emulator/ov528/module.hpp"
#include "support/error.hpp"

namespace ovcam::emulator {
namespace {

template <const ov511::Model& (*model)()>
BridgeModel ov511_row(std::string_view summary) {
  return {.name = model().registers.chip,
          .summary = summary,
          .link = LinkKind::usb,
          .make = [](Board& board, const BridgeOptions& options) -> AnyBridge {
            return std::make_unique<ov511::Chip>(board, model(), options.custom_id);
          },
          .sensors = sensor::models(),
          .seams = {SeamKind::board, SeamKind::cable, SeamKind::usb_device, SeamKind::frame_markers,
                    SeamKind::dram},
          .registers = &model().registers,
          .rules = ov511::rule::all};
}

AnyBridge make_ov528(Board& board, const BridgeOptions& options) {
  const ov528::Dialect* dialect = ov528::find_dialect(options.dialect);
  if (dialect == nullptr) {
    throw InputError(
        fmt::format("there is no dialect '{}'; see `ovcam list cameras`", options.dialect));
  }
  return std::make_unique<ov528::Module>(board, *dialect, options.first_package_id);
}

}  // namespace

std::span<const BridgeModel> bridges() {
  static const std::vector<BridgeModel> table = {
      ov511_row<ov511::plus_model>("USB bridge, 05a9:a511, with packets of up to 961 bytes"),
      ov511_row<ov511::original_model>(
          "The older USB bridge, 05a9:0511, with other alternates and no LED"),
      {.name = ov528::register_map().chip,
       .summary = "Serial JPEG bridge, as in the C328, Grove and uCAM modules",
       .link = LinkKind::serial,
       .make = make_ov528,
       .sensors = sensor::models(),
       .seams = {SeamKind::board, SeamKind::cable, SeamKind::serial_line,
                 SeamKind::serial_protocol},
       .registers = &ov528::register_map(),
       .rules = ov528::rule::all,
       .dialects = ov528::dialect_names()},
  };
  return table;
}

const BridgeModel& default_bridge(LinkKind link) {
  return *std::ranges::find(bridges(), link, &BridgeModel::link);
}

const BridgeModel* find_bridge(std::string_view name) {
  const auto all = bridges();
  const auto found = std::ranges::find(all, name, &BridgeModel::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace ovcam::emulator
