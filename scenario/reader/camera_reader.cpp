#include "scenario/reader/camera_reader.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/text.hpp"

namespace ovcam::scenario::reader {
namespace {

namespace webcam = emulator::uvc;

Size parse_webcam_size(std::string_view text) {
  const std::string spelling = lower_case(trim(text));
  const std::size_t cross = spelling.find('x');
  if (cross == std::string::npos) {
    throw InputError(fmt::format("{} is no size; write it as 640x480", quote(text)));
  }
  constexpr int longest = 100'000;
  const Size size{static_cast<int>(parse_integer(spelling.substr(0, cross), 1, longest)),
                  static_cast<int>(parse_integer(spelling.substr(cross + 1), 1, longest))};
  const Size nearest = std::ranges::min(webcam::all_sizes, {}, [size](Size other) {
    return std::abs(other.width - size.width) + std::abs(other.height - size.height);
  });
  if (nearest != size) {
    throw InputError(fmt::format("the webcam has no size {}; the nearest is {}",
                                 webcam::size_text(size), webcam::size_text(nearest)));
  }
  return size;
}

int parse_webcam_rate(std::string_view text) {
  const double rate = parse_real(text, key::rates.lowest, key::rates.highest);
  const int nearest =
      std::ranges::min(webcam::all_rates, {}, [rate](int other) { return std::abs(other - rate); });
  if (nearest != rate) {
    throw InputError(fmt::format("the webcam has {} frames a second; the nearest to {} is {}",
                                 fmt::join(webcam::all_rates, ", "), rate, nearest));
  }
  return nearest;
}

std::string parse_usb_string(std::string_view text) {
  if (text.size() > webcam::Options::longest_string) {
    throw InputError(
        fmt::format("a USB string holds {} bytes; shorten it", webcam::Options::longest_string));
  }
  // A block ends with a line break that nobody means.
  return std::string(text.substr(0, text.find_last_not_of('\n') + 1));
}

/// `read` gives an item, or nothing once it has reported why not.
template <class Item, class Read>
void read_distinct(const Value& list, std::vector<Item>& items, Read read) {
  if (!list) {
    return;
  }
  items.clear();
  for (const Value& value : list.one_or_more(webcam::all_sizes.size())) {
    const std::optional<Item> item = read(value);
    if (item && std::ranges::count(items, *item) > 0) {
      value.report("it is in the list twice; remove one");
    } else if (item) {
      items.push_back(*item);
    }
  }
}

void read_webcam(Fields& fields, webcam::Options& options) {
  const std::size_t reports = fields.input().reports();
  const Value transfer = fields.take(key::transfer);
  if (const auto* choice = transfer.row(transfer_choices)) {
    options.bulk = choice->meaning;
  }
  options.vendor = fields.take(key::vendor).integer().value_or(options.vendor);
  options.product = fields.take(key::product).integer().value_or(options.product);
  options.manufacturer =
      fields.take(key::manufacturer).parse(parse_usb_string).value_or(options.manufacturer);
  options.product_name =
      fields.take(key::product_name).parse(parse_usb_string).value_or(options.product_name);
  if (auto serial = fields.take(key::serial).parse(parse_usb_string)) {
    options.serial = std::move(serial);
  }
  const Value formats = fields.take(key::formats);
  const Value sizes = fields.take(key::sizes);
  const Value rates = fields.take(key::rates);
  read_distinct(formats, options.formats, [](const Value& value) {
    const auto* row = value.row(uvc::formats);
    return row != nullptr ? std::optional(row->format) : std::nullopt;
  });
  read_distinct(sizes, options.sizes,
                [](const Value& value) { return value.parse(parse_webcam_size); });
  read_distinct(rates, options.rates,
                [](const Value& value) { return value.parse(parse_webcam_rate); });
  try {
    std::ignore = webcam::offered_formats(options);
  } catch (const InputError& error) {
    for (const Value& cause : {rates, sizes, formats, transfer}) {
      if (cause && fields.input().reports() == reports) {
        cause.report(error.what());
      }
    }
  }
}

void read_serial(Fields& fields, const emulator::BridgeModel& bridge, CameraSpec& camera) {
  const Words dialects(bridge.dialects.begin(), bridge.dialects.end());
  if (const std::optional<std::size_t> index = fields.take(key::dialect).word(dialects)) {
    camera.dialect = dialects[*index];
  }
  if (const auto id = fields.take(key::first_package_id).integer()) {
    camera.first_package_id = id;
  }
  if (const auto time = fields.take(key::latency_timer).time({}, max_latency_timer)) {
    camera.latency_timer = time;
  }
}

std::string why_not(std::string_view key, const emulator::BridgeModel& bridge) {
  if (key == key::custom_id.name && !is_usb(bridge)) {
    return fmt::format("it needs a USB bridge, and the {} is none", bridge.name);
  }
  if (key == key::first_package_id.name) {
    return fmt::format("the {} sends no packages", bridge.name);
  }
  return fmt::format("the {} has {}", bridge.name,
                     key == key::dialect.name ? "no dialects" : "none");
}

void refuse_other_keys(Fields& fields, const emulator::BridgeModel* bridge) {
  for (const auto& [key, group] : bridge_keys) {
    if (bridge != nullptr && group == bridge->options) {
      continue;
    }
    if (const Value value = fields.take(key); value && bridge != nullptr) {
      const auto& other =
          *std::ranges::find(emulator::bridges(), group, &emulator::BridgeModel::options);
      value.report(fmt::format("{}; remove it, or give `bridge: {}`", why_not(key.name, *bridge),
                               other.name));
    }
  }
}

}  // namespace

ChipModels read_camera(const Value& value, CameraSpec& camera) {
  Fields fields(value, "the camera");
  if (const Value name = fields.take(key::bridge)) {
    if (const emulator::BridgeModel* bridge = name.row(emulator::bridges())) {
      camera.set_bridge(*bridge);
    } else {
      camera.bridge.clear();
    }
  }
  ChipModels chips(camera);
  if (const Value name = fields.take(key::sensor)) {
    chips.sensor =
        name.row(chips.bridge != nullptr ? chips.bridge->sensors : emulator::sensor::models());
    camera.sensor = chips.sensor != nullptr ? chips.sensor->name : "";
  }
  if (const auto* optics = fields.take(key::optics).row(optics_choices)) {
    camera.optics = optics->meaning;
  }
  refuse_other_keys(fields, chips.bridge);
  if (chips.bridge != nullptr) {
    switch (chips.bridge->options) {
      case emulator::OptionGroup::custom_id:
        camera.custom_id = fields.take(key::custom_id).integer().value_or(camera.custom_id);
        break;
      case emulator::OptionGroup::serial:
        read_serial(fields, *chips.bridge, camera);
        break;
      case emulator::OptionGroup::webcam:
        read_webcam(fields, camera.webcam);
        break;
    }
  }
  fields.finish();
  return chips;
}

ChipModels read_cameras(const Value& cameras, const Value& common, Scenario& scenario) {
  if (!cameras.is(Node::Kind::list)) {
    scenario.cameras = cameras.integer().value_or(scenario.cameras);
    return read_camera(common, scenario.camera);
  }
  ChipModels chips = read_camera(common, scenario.camera);
  std::vector<ChipModels> each;
  for (const Value& item : cameras.items(max_cameras)) {
    each.push_back(read_camera(item, scenario.camera_list.emplace_back(scenario.camera)));
    const emulator::BridgeModel* first = each.front().bridge;
    if (first != nullptr && each.back().bridge != nullptr &&
        each.back().bridge->link != first->link) {
      item.report("USB cameras and serial ones cannot share a scenario; give each kind its own");
    }
  }
  if (each.empty()) {
    cameras.report("the list is empty; give at least one camera");
    return chips;
  }
  scenario.cameras = static_cast<int>(each.size());
  scenario.camera = scenario.camera_list.front();
  chips = each.front();
  chips.each = std::move(each);
  return chips;
}

}  // namespace ovcam::scenario::reader
