// The program's entry: parses the command line, runs a subcommand and reports its failure.
#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <sstream>

#include <CLI/CLI.hpp>

#include "cli/command.hpp"
#include "runner/vm/agent/agent.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/open_files.hpp"
#include "support/text.hpp"

namespace ovcam::cli {
namespace {

using Words = std::vector<std::string>;

void declare(CLI::App& app, const Argument& argument) {
  const auto take = [argument](const std::string& value) {
    try {
      argument.take(value);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", argument.name, error.what()));
    }
  };
  const bool is_positional = !argument.name.starts_with('-');
  if (!is_positional && argument.value_name.empty()) {
    app.add_flag_callback(argument.name, [take] { take(""); }, argument.help);
    return;
  }
  // CLI11 would split a value in square brackets, such as [::1]:3240, if it filled a vector.
  CLI::Option* option = app.add_option(
      argument.name,
      [take](const Words& values) {
        std::ranges::for_each(values, take);
        return true;
      },
      argument.help);
  option->type_name(argument.value_name)->required(argument.required);
  if (argument.repeats) {
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (is_positional) {
      option->expected(1, -1)->allow_extra_args();
    }
  }
  if (!argument.choices.empty()) {
    option->check(CLI::IsMember(argument.choices));
  }
}

/// Takes the words after the first "--" out of `words`, if the subcommand wants them.
void take_trailing_words(const Argument& argument, Words& words, Words& trailing) {
  const auto dashes = std::ranges::find(words, argument.name);
  if (dashes != words.end()) {
    trailing.assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }
}

int status_of(Words words);
int confirm_output(int status);

int parse_and_run(Words words) {
  if (!words.empty() && words.front() == vm::agent::first_argument) {
    vm::agent::run([](Words own) {
      // The log's thread would keep the first command's standard error.
      log::write_at_once();
      return confirm_output(status_of(std::move(own)));
    });
  }
  CLI::App app("Emulated OmniVision cameras for testing drivers and applications.", "ovcam");
  app.set_version_flag("--version", "ovcam " OVCAM_VERSION);
  app.require_subcommand(0, 1);
  const std::string name = words.empty() ? "" : words.front();
  std::unique_ptr<Subcommand> chosen;
  Argument after_dashes;
  Words trailing;
  for (const CommandEntry& entry : commands()) {
    CLI::App& sub = *app.add_subcommand(std::string(entry.name), std::string(entry.summary));
    if (entry.name != name) {
      continue;
    }
    chosen = entry.make();
    for (const Argument& argument : chosen->arguments()) {
      if (argument.name == "--") {
        after_dashes = argument;
        sub.footer(fmt::format("  -- {:<24} {}", argument.value_name, argument.help));
        take_trailing_words(argument, words, trailing);
      } else {
        declare(sub, argument);
      }
    }
    sub.add_flag_callback(
        "-v,--verbose", [] { log::set_level(log::Level::debug); }, "Log every event");
    sub.add_flag_callback(
        "-q,--quiet", [] { log::set_level(log::Level::warning); }, "Log only warnings and errors");
  }
  if (!chosen && !name.starts_with('-')) {
    std::cerr << app.help();
    throw InputError(name.empty() ? "name a subcommand" : "there is no subcommand '" + name + "'");
  }

  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    const bool lacks_dashes = !after_dashes.name.empty() && trailing.empty() &&
                              dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr;
    throw InputError(fmt::format("{}; {}see `ovcam {}--help`", error.what(),
                                 lacks_dashes ? "put the command to run after --, or " : "",
                                 chosen ? name + " " : ""));
  }
  if (!chosen) {
    throw InputError("the subcommand comes first; see `ovcam --help`");
  }
  if (after_dashes.required && trailing.empty()) {
    throw InputError(fmt::format("give the {} after `--`", after_dashes.value_name));
  }
  for (const std::string& word : trailing) {
    after_dashes.take(word);
  }
  require_descriptors();
  return chosen->run();
}

void log_failure(const std::exception& failure) {
  std::istringstream lines(failure.what());
  for (std::string line; std::getline(lines, line);) {
    log::error("{}", line);
  }
}

int status_of(Words words) {
  try {
    return parse_and_run(std::move(words));
  } catch (const InputError& error) {
    log_failure(error);
    return exit_bad_input;
  } catch (const std::exception& error) {
    log_failure(error);
    return exit_failed;
  }
}

/// A result that did not reach its reader is a failure, whatever it said.
int confirm_output(int status) {
  errno = 0;
  if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) {
    return status;
  }
  // The C library forgets why an earlier write failed.
  log::error("cannot write to standard output{}", errno != 0 ? ": " + error_text(errno) : "");
  return std::max(status, exit_failed);
}

}  // namespace
}  // namespace ovcam::cli

int main(int argc, char** argv) {
  // A write then fails in place of the program, which can say so and keep what it has.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  ovcam::reserve_standard_descriptors();
  return ovcam::cli::confirm_output(ovcam::cli::status_of({argv + 1, argv + argc}));
}
