// ovcam check: reads scenarios without running them.
#include <iostream>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "scenario/folder.hpp"
#include "scenario/reader/reader.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/text.hpp"

namespace ovcam::cli {
namespace {

class CheckCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return {
        {.name = "SCENARIO",
         .help = "Files to check, or folders of them",
         .take = append_to(files_),
         .repeats = true},
        {"--print", "", "Print each scenario as canonical JSON", set_flag(print_)},
        {"--schema", "", "Print the JSON Schema of scenario files instead", set_flag(schema_)},
    };
  }

  int run() override {
    if (schema_ && (print_ || !files_.empty())) {
      throw InputError("--schema checks nothing; give it alone");
    }
    if (!schema_ && files_.empty()) {
      throw InputError("name the scenario files to check; see `ovcam check --help`");
    }
    if (schema_) {
      std::cout << scenario::scenario_schema();
    }
    for (const std::string& given : files_) {
      try {
        for (const std::filesystem::path& file : scenario::scenario_files(given)) {
          check(file);
        }
      } catch (const InputError& error) {
        report(error);
      }
    }
    return status_;
  }

 private:
  void check(const std::filesystem::path& file) {
    try {
      const scenario::Scenario read = scenario::read_scenario(file);
      std::cout << (print_ ? write_scenario(read, scenario::Paths::relative)
                           : fmt::format("{}: ok\n", printable(file.string())));
    } catch (const InputError& error) {
      report(error);
    }
  }

  /// With no prefix, as a compiler prints them, so that an editor can jump to each.
  void report(const InputError& error) {
    log::flush();
    std::cerr << error.what() << '\n';
    status_ = exit_bad_input;
  }

  int status_ = exit_good;
  std::vector<std::string> files_;
  bool print_ = false;
  bool schema_ = false;
};

}  // namespace

std::unique_ptr<Subcommand> make_check() {
  return std::make_unique<CheckCommand>();
}

}  // namespace ovcam::cli
