// ovcam generate: the man page and the shell completion, from the table of subcommands.
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "support/error.hpp"

namespace ovcam::cli {
namespace {

/// "-o" and "--output" for "-o,--output". None for a positional or for "--".
std::vector<std::string> spellings(const Argument& argument) {
  std::vector<std::string> names;
  std::istringstream list(argument.name);
  for (std::string name; std::getline(list, name, ',');) {
    if (name.starts_with('-') && name != "--") {
      names.push_back(name);
    }
  }
  return names;
}

std::string roff(std::string_view text) {
  std::string result = "\\&";
  for (const char letter : text) {
    result += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
  }
  return result;
}

std::string man_section(const CommandEntry& entry) {
  std::string usage;
  std::string items;
  for (const Argument& argument : entry.make()->arguments()) {
    const std::vector<std::string> names = spellings(argument);
    std::string item = names.empty() ? argument.name : fmt::format("{}", fmt::join(names, ", "));
    const std::string value = argument.choices.empty()
                                  ? argument.value_name
                                  : fmt::format("{}", fmt::join(argument.choices, "|"));
    items += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(item), roff(value),
                         roff(argument.help));
    if (names.empty()) {
      item += argument.name == "--" ? " " + argument.value_name : argument.repeats ? "..." : "";
      usage += argument.required ? " " + item : " [" + item + "]";
    }
  }
  return fmt::format(".SS ovcam {} [OPTION...]{}\n{}\n{}", entry.name, roff(usage),
                     roff(entry.summary), items);
}

std::string man_page() {
  std::string sections;
  for (const CommandEntry& entry : commands()) {
    sections += man_section(entry);
  }
  return fmt::format(R"(.TH OVCAM 1 "" ovcam "User Commands"
.SH NAME
ovcam \- emulated OmniVision cameras for testing drivers and applications
.SH SYNOPSIS
\fBovcam\fR \fISUBCOMMAND\fR [\fIARGUMENT\fR...]
.br
\fBovcam \-\-version\fR
.SH DESCRIPTION
\fBovcam\fR emulates OmniVision's cameras chip by chip, so that real, unmodified drivers use them.
A scenario, in YAML, says what a camera sees, which faults strike it and what a run must show.
Results go to standard output, logs and progress to standard error.
.SH OPTIONS
Every subcommand takes these.
.TP
\fB\-h, \-\-help\fR
Print its arguments
.TP
\fB\-v, \-\-verbose\fR
Log every event
.TP
\fB\-q, \-\-quiet\fR
Log only warnings and errors
.SH SUBCOMMANDS
{}.SH EXIT STATUS
0 if all is well, 1 if a check or the user's command failed, 2 for bad usage or input.
.SH FILES
.TP
.I $XDG_CACHE_HOME/ovcam
The kernel that \fBovcam vm\fR boots. It may be deleted at any time.
.TP
.I PREFIX/share/ovcam
Examples, the torture suites and the scenarios' JSON Schema.
.TP
.I PREFIX/share/doc/ovcam
The manual.
.SH SEE ALSO
.BR usbip (8),
.BR v4l2\-ctl (1)
)",
                     sections);
}

/// Branches of the `case` in bash_completion().
std::string completion_cases(const CommandEntry& entry) {
  std::string cases;
  std::string options = "--help --verbose --quiet";
  std::string positionals;
  for (const Argument& argument : entry.make()->arguments()) {
    const std::string choices = fmt::format("{}", fmt::join(argument.choices, " "));
    if (!argument.name.starts_with('-')) {
      positionals += choices;
    }
    for (const std::string& name : spellings(argument)) {
      options += ' ' + name;
      if (!argument.value_name.empty()) {
        cases += fmt::format("    {}:{}:*) words='{}' ;;\n", entry.name, name, choices);
      }
    }
  }
  return cases + fmt::format("    {0}:*:-*) words='{1}' ;;\n    {0}:*) words='{2}' ;;\n",
                             entry.name, options, positionals);
}

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const CommandEntry& entry : commands()) {
    names += fmt::format("{} ", entry.name);
    cases += completion_cases(entry);
  }
  return fmt::format(R"sh(# bash completion for ovcam. Where it offers no words, bash offers files.
_ovcam() {{
  local words='' current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
  COMPREPLY=()
  if [[ $previous == -- ]]; then
    mapfile -t COMPREPLY < <(compgen -c -- "$current")
    return
  fi
  [[ " ${{COMP_WORDS[*]:0:COMP_CWORD}} " != *' -- '* ]] || return 0
  case ${{COMP_WORDS[1]}}:$previous:$current in
{}  esac
  ((COMP_CWORD > 1)) || words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _ovcam ovcam
)sh",
                     cases, names);
}

class GenerateCommand : public Subcommand {
 public:
  std::vector<Argument> arguments() override {
    return {{.name = "WHAT",
             .help = "The man page, or the completion script for bash",
             .take = store(what_),
             .choices = {"man", "bash"},
             .required = true}};
  }

  int run() override {
    fmt::print("{}", what_ == "man" ? man_page() : bash_completion());
    return exit_good;
  }

 private:
  std::string what_;
};

}  // namespace

std::unique_ptr<Subcommand> make_generate() {
  return std::make_unique<GenerateCommand>();
}

}  // namespace ovcam::cli
