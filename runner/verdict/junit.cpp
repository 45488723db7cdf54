#include "runner/verdict/junit.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <fmt/format.h>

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

std::string attribute_text(std::string_view text) {
  return xml_escaped(text, XmlPlace::attribute);
}

std::string test_case(std::string_view name, std::chrono::milliseconds time,
                      std::string_view content) {
  return fmt::format(
      "    <testcase classname=\"ovcam\" name=\"{}\" time=\"{}\">\n{}    </testcase>\n",
      attribute_text(name), seconds_text(time), content);
}

std::string properties_of(const Verdict& verdict) {
  std::string xml;
  const auto add = [&xml](std::string_view name, std::string_view value) {
    xml +=
        fmt::format("        <property name=\"{}\" value=\"{}\"/>\n", name, attribute_text(value));
  };
  if (verdict.grade) {
    add("outcome", name_of(*verdict.grade));
  }
  for (const Failure& failure : verdict.failures) {
    add("failure", title_of(failure));
  }
  for (const Failure& failure : verdict.known_failures) {
    add("known-failure", title_of(failure));
  }
  return xml.empty() ? xml : fmt::format("      <properties>\n{}      </properties>\n", xml);
}

std::string ended_case(const Verdict& verdict) {
  std::string xml = properties_of(verdict);
  if (!verdict.passed()) {
    const Failure& first = verdict.failures.front();
    xml += fmt::format("      <failure type=\"{}\" message=\"{} (seed {})\">{}</failure>\n",
                       name_of(first.kind),
                       attribute_text(first.evidence.substr(0, first.evidence.find('\n'))),
                       verdict.seed, xml_escaped(describe(verdict)));
  } else if (!verdict.known_failures.empty()) {
    // As test frameworks report a failure that was expected.
    xml += fmt::format("      <skipped message=\"known: {}\"/>\n",
                       attribute_text(title_of(verdict.known_failures.front())));
  }
  std::string output = fmt::format("seed {}\n", verdict.seed);
  for (const std::string& note : verdict.notes) {
    output += fmt::format("note: {}\n", note);
  }
  for (const Failure& failure : verdict.known_failures) {
    output += fmt::format("known: {}\n", failure.evidence);
  }
  xml += fmt::format("      <system-out>{}</system-out>\n", xml_escaped(output + verdict.output));
  return test_case(verdict.name, verdict.elapsed, xml);
}

}  // namespace

std::string element_text(std::string_view text) {
  return xml_escaped(text);
}

std::string junit_xml(std::span<const Verdict> verdicts, std::span<const std::string> pending) {
  std::string cases;
  std::chrono::milliseconds elapsed{0};
  int known = 0;
  for (const Verdict& verdict : verdicts) {
    cases += ended_case(verdict);
    elapsed += verdict.elapsed;
    known += verdict.passed() && !verdict.known_failures.empty() ? 1 : 0;
  }
  for (const std::string& name : pending) {
    cases += test_case(
        name, {},
        "      <error type=\"incomplete\" message=\"the run ended before this case did\"/>\n");
  }
  const std::string totals = fmt::format(
      R"(name="ovcam" tests="{}" failures="{}" errors="{}" skipped="{}" time="{}")",
      verdicts.size() + pending.size(), std::ranges::count(verdicts, false, &Verdict::passed),
      pending.size(), known, seconds_text(elapsed));
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0}>\n{1}  </testsuite>\n</testsuites>\n",
      totals, cases);
}

}  // namespace ovcam::runner
