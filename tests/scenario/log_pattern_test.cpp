#include "scenario/log_pattern.hpp"

#include <random>
#include <vector>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <regex.h>

#include "support/error.hpp"

namespace ovcam::scenario {
namespace {

using Pieces = std::vector<std::string>;

const Pieces anchors = {"^", "$", "\\<", "\\>", "\\b", "\\B", "\\`", "\\'"};

/// Compares generated patterns with the C library, whose syntax and meaning scenarios rely on.
class AgainstRegcomp : public testing::Test {
 protected:
  const std::string& any(const Pieces& pieces) { return pieces[random() % pieces.size()]; }

  std::string some(const Pieces& pieces, unsigned most) {
    std::string text;
    for (auto count = random() % (most + 1); count > 0; --count) {
      text += any(pieces);
    }
    return text;
  }

  void compare(const std::string& pattern, const std::string& reference, const Pieces& letters) {
    regex_t theirs{};
    if (::regcomp(&theirs, reference.c_str(), REG_EXTENDED | REG_NOSUB) != 0) {
      EXPECT_THROW(LogPattern{pattern}, InputError) << pattern;
      return;
    }
    const LogPattern ours(pattern);
    const bool can_match = ours.can_match();
    for (int tries = 0; tries < 30; ++tries) {
      const std::string line = some(letters, 5);
      const bool expected = ::regexec(&theirs, line.c_str(), 0, nullptr, 0) == 0;
      EXPECT_EQ(ours.first_match(line + '\n').has_value(), expected) << pattern << " on " << line;
      EXPECT_TRUE(can_match || !expected) << pattern;
      matches += expected ? 1 : 0;
    }
    ::regfree(&theirs);
  }

  std::mt19937 random{1};
  int matches = 0;
};

TEST_F(AgainstRegcomp, OnAnyRowOfTokens) {
  const Pieces tokens = {
      "a",     "b",   " ",    "-",    ".",    "(",       ")",    "|",         "*",       "+",
      "?",     "{2}", "{,2}", "{1,}", "{00}", "{1\\,2}", "[ab]", "[^a]",      "[a-\\d]", "\\w",
      "\\W",   "\\s", "\\S",  "\\d",  "[",    "]",       "[^",   "[:alpha:]", "[.a.]",   "[=a=]",
      "[.].]", "\\",  "{",    "}",    ",",    "0",       "é",    "\n",        ":"};
  for (int round = 0; round < 4000; ++round) {
    const std::string pattern = some(anchors, 1) + some(tokens, 6) + some(anchors, 1);
    compare(pattern, pattern, {"a", "b", " ", "-", "\\", "d", "]", "0", "_", "é", "{", ":"});
  }
  EXPECT_GT(matches, 5000);
}

// The C library forgets the anchors in the copies that it makes of a repeated group, so that
// (^a){2} matches "aa". It is right when it is given the copies written out.
TEST_F(AgainstRegcomp, OnAnchorsInRepeatedGroups) {
  Pieces tokens = {"a", "a", " ", " ", ".", "a*", " ?", "|"};
  tokens.insert(tokens.end(), anchors.begin(), anchors.end());
  for (int round = 0; round < 500; ++round) {
    const std::string before = some(tokens, 2);
    const std::string group = '(' + some(tokens, 3) + ')';
    const std::string after = some(tokens, 2);
    for (const auto& [repeat, second] : {std::pair("{2}", ""), std::pair("+", "*")}) {
      compare(fmt::format("{}{}{}{}", before, group, repeat, after),
              fmt::format("{0}{1}{1}{2}{3}", before, group, second, after), {"a", " "});
    }
  }
  EXPECT_GT(matches, 5000);
}

TEST(LogPattern, KnowsWhatNoLineCanMatch) {
  for (const char* pattern : {"a\n", "^a$ ^b$", "costs $5", "(a|b)+^", "a$b|c^", "[\n]"}) {
    EXPECT_FALSE(LogPattern(pattern).can_match()) << pattern;
  }
  for (const char* pattern :
       {"", "^$", "$^", "a\n?", "a*^b$c?", "(^| )a{400}( |$)", "[^\n]", "a^|b"}) {
    EXPECT_TRUE(LogPattern(pattern).can_match()) << pattern;
  }
}

TEST(LogPattern, GivesTheFirstLineWithoutItsEnd) {
  EXPECT_EQ(LogPattern("b$").first_match("ba\r\nab\r\nbb\n"), "ab");
}

}  // namespace
}  // namespace ovcam::scenario
