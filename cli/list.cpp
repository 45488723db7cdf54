// ovcam list: the tables that the program itself runs on, as text or JSON.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "control/listing.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

using listing::Listing;

std::string text_at(const Listing& entry, const char* key) {
  return entry.value(key, "");
}

std::string label_of(const Listing& entry) {
  return entry.contains("address")
             ? fmt::format("{:#04x} {}", entry["address"].get<int>(), text_at(entry, "name"))
             : text_at(entry, "name");
}

void print_parameters(const Listing& entry, std::size_t width) {
  for (const Listing& parameter : entry.value("parameters", Listing::array())) {
    std::string text = text_at(parameter, "summary");
    if (parameter.contains("choices")) {
      text += fmt::format(" [{}]",
                          fmt::join(parameter["choices"].get<std::vector<std::string>>(), ", "));
    }
    if (parameter.contains("default")) {
      text += fmt::format(" (default: {})", text_at(parameter, "default"));
    }
    fmt::print("  {:{}}    {}: {}\n", "", width, text_at(parameter, "name"), text);
  }
}

void print_listing(const Listing& entries, const char* group) {
  std::size_t width = 0;
  std::vector<std::string> headings;
  for (const Listing& entry : entries) {
    width = std::max(width, label_of(entry).size());
    if (std::ranges::count(headings, text_at(entry, group)) == 0) {
      headings.push_back(text_at(entry, group));
    }
  }
  for (const std::string& heading : headings) {
    if (!heading.empty()) {
      fmt::print("{}{}:\n", heading == headings.front() ? "" : "\n", heading);
    }
    for (const Listing& entry : entries) {
      if (text_at(entry, group) == heading) {
        const std::string support =
            entry.contains("support") ? fmt::format("{:10}", text_at(entry, "support")) : "";
        fmt::print("  {:{}}  {}{}\n", label_of(entry), width, support, text_at(entry, "summary"));
        print_parameters(entry, width);
      }
    }
  }
}

class ListCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    std::vector<std::string> topics;
    topics.reserve(listing::topics().size());
    for (const listing::Topic& topic : listing::topics()) {
      topics.emplace_back(topic.name);
    }
    std::vector<std::string> chips;
    for (const emulator::RegisterMap* map : listing::register_maps()) {
      chips.emplace_back(map->chip);
    }
    return {{"WHAT", "", "What to list", store(topic_), topics, true},
            {"CHIP", "", "With registers: only this chip's", store(chip_), chips},
            {"--json", "", "Print an array of objects, each with a name", set_flag(json_)}};
  }

  int run() override {
    const listing::Topic& topic =
        *std::ranges::find(listing::topics(), topic_, &listing::Topic::name);
    if (!chip_.empty() && topic.name != "registers") {
      throw InputError(fmt::format("only `list registers` takes a chip; leave out '{}'", chip_));
    }
    Listing entries = Listing::array();
    for (Listing& entry : topic.entries()) {
      if (chip_.empty() || entry["chip"] == chip_) {
        entries.push_back(std::move(entry));
      }
    }
    if (json_) {
      fmt::print("{}\n", entries.dump(2));
    } else {
      print_listing(entries, topic.group);
    }
    return exit_good;
  }

 private:
  std::string topic_;
  std::string chip_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_list() {
  return std::make_unique<ListCommand>();
}

}  // namespace ovcam::cli
