// `ovcam verify`: checks a recording of a stamped scene for lost, repeated and damaged frames.
#include <iostream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "host/verify/audit.hpp"
#include "host/verify/raw.hpp"
#include "picture/file.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::cli {
namespace {

namespace verify = host::verify;

struct Verified {
  verify::AuditResult audit;
  std::string format;
  Size size;
};

Verified verify_recording(const std::string& path, const verify::RawHints& hints) {
  const auto recording = verify::open_recording(path, hints);
  verify::Audit audit;
  Size size;
  for (verify::RecordedFrame frame; recording->read(frame);) {
    size = size == Size{} ? frame.picture.size() : size;
    audit.add(read_stamp(frame.picture.y), frame.damage);
  }
  if (size == Size{}) {
    throw InputError(fmt::format("cannot read {}: it does not hold one whole frame", path));
  }
  Verified verified = {audit.result(), std::string(recording->format()), size};
  if (!verified.audit.first) {
    verified.audit.findings.clear();
    verified.audit.findings_left_out = 0;
  }
  return verified;
}

void print_verified_json(const Verified& verified) {
  using Json = nlohmann::ordered_json;
  const auto or_null = [](std::optional<std::uint32_t> number) {
    return number ? Json(*number) : Json();
  };
  const verify::AuditResult& audit = verified.audit;
  Json details = Json::array();
  for (const verify::Finding& finding : audit.findings) {
    details.push_back({{"kind", finding.kind},
                       {"frame", finding.frame},
                       {"number", or_null(finding.number)},
                       {"count", finding.count},
                       {"message", finding.message}});
  }
  const Json report = {{"frames", audit.frames},
                       {"missing", audit.missing},
                       {"repeated", audit.repeated},
                       {"damaged", audit.damaged},
                       {"reordered", audit.reordered},
                       {"whole", audit.whole()},
                       {"stamped", audit.first.has_value()},
                       {"first", or_null(audit.first)},
                       {"last", or_null(audit.last)},
                       {"format", verified.format},
                       {"width", verified.size.width},
                       {"height", verified.size.height},
                       {"details", details},
                       {"details_left_out", audit.findings_left_out}};
  std::cout << report.dump(2) << '\n';
}

void print_verified_text(const Verified& verified) {
  const verify::AuditResult& audit = verified.audit;
  for (const verify::Finding& finding : audit.findings) {
    std::cout << fmt::format("frame {}: {}: {}\n", finding.frame, finding.kind, finding.message);
  }
  if (audit.findings_left_out > 0) {
    std::cout << fmt::format("and {} more\n", audit.findings_left_out);
  }
  std::cout << fmt::format("{} frame{} ({}x{} {}), ", audit.frames, audit.frames == 1 ? "" : "s",
                           verified.size.width, verified.size.height, verified.format);
  if (!audit.first) {
    std::cout << "no stamp\n";
    return;
  }
  std::cout << fmt::format(
      "numbers {} to {}: {} missing, {} repeated, {} damaged{}\n", *audit.first, *audit.last,
      audit.missing, audit.repeated, audit.damaged,
      audit.reordered > 0 ? fmt::format(", {} reordered", audit.reordered) : "");
}

class VerifyCommand final : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return {
        {.name = "FILE",
         .help = "A Y4M or other video, a picture, a folder of pictures, raw RGB or YUV frames, or "
                 "the Linux driver's native frames",
         .take = store(path_),
         .required = true},
        {"--size", "WxH", "The size of raw frames (default: found from the stamp)",
         [this](const std::string& text) { hints_.size = parse_size(text); }},
        {"--format", "NAME",
         fmt::format("The layout of raw frames: {} (default: found from the stamp)",
                     verify::raw_format_names()),
         [this](const std::string& text) { hints_.format = verify::raw_format_named(text); }},
        {"--json", "", "Print the report as JSON", set_flag(json_)},
    };
  }

  int run() override {
    const Verified verified = verify_recording(path_, hints_);
    (json_ ? print_verified_json : print_verified_text)(verified);
    if (!verified.audit.first) {
      log::error(
          "no frame of {} has a stamp; turn it on in the scenario, as in "
          "`scene: {{source: test-card, stamp: true}}`, and keep the picture's left edge",
          path_);
    }
    return verified.audit.whole() ? exit_good : exit_failed;
  }

 private:
  std::string path_;
  verify::RawHints hints_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_verify() {
  return std::make_unique<VerifyCommand>();
}

}  // namespace ovcam::cli
