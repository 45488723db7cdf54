#include "emulator/board/bridges.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "emulator/ov511/chip.hpp"
#include "emulator/ov511/rules.hpp"
#include "emulator/ov528/camera_module.hpp"
#include "emulator/ov528/fields.hpp"
#include "emulator/ov528/firmware/rules.hpp"
#include "emulator/uvc/controller.hpp"
#include "emulator/uvc/rules.hpp"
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
          .options = OptionGroup::custom_id,
          .sensors = sensor::models(),
          .seams = {SeamKind::board, SeamKind::cable, SeamKind::usb_device, SeamKind::sccb,
                    SeamKind::frame_markers, SeamKind::size_marker, SeamKind::dram},
          .registers = &model().registers,
          .rules = ov511::rule::all,
          .linux_driver = {"gspca_ov519", "CONFIG_USB_GSPCA_OV519"}};
}

AnyBridge make_ov528(Board& board, const BridgeOptions& options) {
  const ov528::Dialect* dialect = ov528::find_dialect(options.dialect);
  if (dialect == nullptr) {
    throw InputError(
        fmt::format("there is no dialect '{}'; see `ovcam list cameras`", options.dialect));
  }
  return std::make_unique<ov528::CameraModule>(board, *dialect, options.first_package_id);
}

AnyBridge make_webcam(Board& board, const BridgeOptions& options) {
  // Its row lists no other sensor.
  auto& sensor = dynamic_cast<sensor::GenericSensor&>(board.sensor);
  return std::make_unique<uvc::Controller>(board, sensor, options.webcam);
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
       .options = OptionGroup::serial,
       .sensors = sensor::models(),
       .seams = {SeamKind::board, SeamKind::cable, SeamKind::sccb, SeamKind::jpeg,
                 SeamKind::serial_line, SeamKind::serial_protocol},
       .registers = &ov528::register_map(),
       .rules = ov528::rule::all,
       .dialects = ov528::dialect_names()},
      {.name = uvc::register_map().chip,
       .summary =
           "A standard high-speed webcam (USB Video Class), with YUYV and MJPEG up to 1920x1080",
       .link = LinkKind::usb,
       .make = make_webcam,
       .options = OptionGroup::webcam,
       .sensors = {&sensor::generic_model(), 1},
       .seams = {SeamKind::board, SeamKind::cable, SeamKind::usb_device, SeamKind::frame_markers,
                 SeamKind::jpeg, SeamKind::video_class},
       .registers = &uvc::register_map(),
       .rules = uvc::rule::all,
       .linux_driver = {"uvcvideo", "CONFIG_USB_VIDEO_CLASS"},
       .is_high_speed = true},
  };
  return table;
}

const sensor::Model* BridgeModel::find_sensor(std::string_view sensor) const {
  const auto found = std::ranges::find(sensors, sensor, &sensor::Model::name);
  return found == sensors.end() ? nullptr : &*found;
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
