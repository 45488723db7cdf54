#include "runner/verdict/junit.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "support/error.hpp"
#include "support/text.hpp"

namespace ovcam::runner {
namespace {

/// The length of the character that `text` begins with, if it is UTF-8 and XML 1.0 allows it.
std::size_t xml_character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) {
    return lead >= ' ' || lead == '\t' || lead == '\n' || lead == '\r' ? 1 : 0;
  }
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) {
    return 0;
  }
  char32_t code = lead & (0x7fU >> length);
  for (const unsigned char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) {
      return 0;
    }
    code = code << 6 | (next & 0x3f);
  }
  constexpr std::array<char32_t, 5> lowest = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  const bool allowed =
      code >= lowest[length] && code <= 0x10ffff && !surrogate && code != 0xfffe && code != 0xffff;
  return allowed ? length : 0;
}

enum class XmlPlace { attribute, content };

/// A byte that XML cannot hold is written as \xNN.
std::string xml_escaped(std::string_view text, XmlPlace place = XmlPlace::content) {
  // A parser would turn white space in an attribute into blanks.
  const std::string_view special = place == XmlPlace::attribute ? "<>&\"\r\n\t" : "<>&\r";
  std::string result;
  while (!text.empty()) {
    const std::size_t length = xml_character_length(text);
    if (length == 0) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    } else if (special.find(text.front()) != std::string_view::npos) {
      result += fmt::format("&#{};", static_cast<int>(text.front()));
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string seconds_text(std::chrono::milliseconds time) {
  return fmt::format("{}.{:03}", time.count() / 1000, time.count() % 1000);
}

std::string test_case(const Verdict& verdict) {
  std::string xml =
      fmt::format("    <testcase classname=\"ovcam\" name=\"{}\" time=\"{}\">\n",
                  xml_escaped(verdict.name, XmlPlace::attribute), seconds_text(verdict.elapsed));
  if (!verdict.passed()) {
    const std::string& first = verdict.failures.front().evidence;
    xml += fmt::format("      <failure type=\"{}\" message=\"{} (seed {})\">{}</failure>\n",
                       name_of(verdict.failures.front().kind),
                       xml_escaped(first.substr(0, first.find('\n')), XmlPlace::attribute),
                       verdict.seed, xml_escaped(describe(verdict)));
  }
  std::string output = fmt::format("seed {}\n", verdict.seed);
  for (const std::string& note : verdict.notes) {
    output += fmt::format("note: {}\n", note);
  }
  return xml + fmt::format("      <system-out>{}</system-out>\n    </testcase>\n",
                           xml_escaped(output + verdict.output));
}

bool replace_content(const std::filesystem::path& path, const std::string& content) {
  std::ofstream file(path, std::ios::binary);
  file << content;
  file.close();
  return file.good();
}

/// As when the report's name is forgotten, and the scenario's takes its place.
bool holds_other_than_xml(const std::filesystem::path& path) {
  std::error_code ignored;
  char first = 0;
  // Standard output may well be a file that holds a log.
  return !path.string().starts_with("/dev/") && std::filesystem::is_regular_file(path, ignored) &&
         std::ifstream(path) >> first && first != '<';
}

std::string write_failure(const std::filesystem::path& path) {
  return fmt::format("cannot write the JUnit report {}: {}", path.string(), error_text(errno));
}

}  // namespace

std::string junit_xml(std::span<const Verdict> verdicts) {
  std::string cases;
  std::chrono::milliseconds elapsed{0};
  for (const Verdict& verdict : verdicts) {
    cases += test_case(verdict);
    elapsed += verdict.elapsed;
  }
  const std::string totals =
      fmt::format(R"(name="ovcam" tests="{}" failures="{}" errors="0" time="{}")", verdicts.size(),
                  std::ranges::count(verdicts, false, &Verdict::passed), seconds_text(elapsed));
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0}>\n{1}  </testsuite>\n</testsuites>\n",
      totals, cases);
}

JunitFile::JunitFile(std::filesystem::path path) : path_(std::move(path)) {
  if (path_.extension() != ".xml" && holds_other_than_xml(path_)) {
    throw InputError(fmt::format(
        "the JUnit report would replace {}; give --junit a file of its own", path_.string()));
  }
  if (!path_.empty() && !replace_content(path_, junit_xml({}))) {
    throw InputError(write_failure(path_) + "; give --junit a file in a folder that exists");
  }
}

void JunitFile::write(std::span<const Verdict> verdicts) const {
  if (!path_.empty() && !replace_content(path_, junit_xml(verdicts))) {
    throw std::runtime_error(write_failure(path_));
  }
}

}  // namespace ovcam::runner
