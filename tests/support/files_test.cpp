#include <csignal>
#include <fstream>
#include <sstream>

#include <gtest/gtest.h>
#include <sys/resource.h>

#include "support/error.hpp"
#include "support/file_guard.hpp"
#include "support/output_file.hpp"

namespace ovcam {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "ovcam-XXXXXX";
    ASSERT_NE(::mkdtemp(name.data()), nullptr);
    folder = name;
    fs::create_directories(folder / "sub/deep");
    std::ofstream(folder / "old") << "earlier";
    fs::create_hard_link(folder / "old", folder / "hard");
    fs::create_symlink("old", folder / "soft");
    fs::create_symlink("new", folder / "dangling");
    fs::create_symlink(folder / "dangling", folder / "sub/chain");
    fs::create_symlink("sub/deep", folder / "shortcut");
    fs::create_symlink("later", folder / "to-later");
  }
  void TearDown() override { fs::remove_all(folder); }

  [[nodiscard]] bool clash(const fs::path& first, const fs::path& second) const {
    FileGuard guard;
    guard.add_output(folder / first, "one");
    try {
      guard.add_output(folder / second, "another");
    } catch (const InputError&) {
      return true;
    }
    return false;
  }

  [[nodiscard]] std::string content(const fs::path& name) const {
    return (std::ostringstream() << std::ifstream(folder / name).rdbuf()).str();
  }

  fs::path folder;
};

TEST_F(Files, TheGuardKnowsAFileUnderEveryName) {
  EXPECT_TRUE(clash("old", "hard"));
  EXPECT_TRUE(clash("hard", "soft"));
  EXPECT_TRUE(clash("new", "sub/.././new"));
  EXPECT_TRUE(clash("new", "sub/chain"));
  EXPECT_TRUE(clash("sub/new", "shortcut/../new"));
  EXPECT_TRUE(clash("later/log", "to-later/log"));
  EXPECT_TRUE(clash("later/../old", "old"));
  EXPECT_FALSE(clash("new", "shortcut/../new"));
  EXPECT_FALSE(clash("later", "later/log"));
  EXPECT_FALSE(clash("/dev/null", "/dev/null"));
  EXPECT_FALSE(clash("/dev/stdout", "/dev/fd/1"));
}

TEST_F(Files, InputsMayBeSharedAndMayComeLast) {
  FileGuard guard;
  guard.add_input(folder / "old", "one");
  guard.add_input(folder / "hard", "another");
  EXPECT_THROW(guard.add_output(folder / "soft", "output"), InputError);
  guard.add_output(folder / "new", "output");
  EXPECT_THROW(guard.add_input(folder / "dangling", "input"), InputError);
}

TEST_F(Files, AnOptionReplacesOnlyItsOwnKindOfFile) {
  EXPECT_THROW(FileGuard().add_output(folder / "old", "report", {"<", ".xml"}), InputError);
  EXPECT_NO_THROW(FileGuard().add_output(folder / "old", "report", {"earl", ".xml"}));
  fs::rename(folder / "old", folder / "old.XML");
  EXPECT_NO_THROW(FileGuard().add_output(folder / "old.XML", "report", {"<", ".xml"}));
}

TEST_F(Files, ReplacingKeepsLinksAndPermissions) {
  fs::permissions(folder / "old", fs::perms::owner_all);
  replace_file(folder / "soft", "one", "the report");
  replace_file(folder / "sub/chain", "two", "the report");
  EXPECT_EQ(content("old") + content("new"), "onetwo");
  EXPECT_EQ(fs::status(folder / "old").permissions(), fs::perms::owner_all);
}

TEST_F(Files, AFailedWriteIsReportedAndLeavesTheEarlierFile) {
  EXPECT_THROW(replace_file("/dev/full", "text", "the report"), std::system_error);
  EXPECT_THROW(replace_file(folder / "later/log", "text", "the report"), std::system_error);
  EXPECT_THROW(replace_file(folder / "sub", "text", "the report"), std::system_error);

  const auto count = [this] { return std::distance(fs::directory_iterator(folder), {}); };
  const auto before = count();
  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{4, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(replace_file(folder / "old", "too long", "the report"), std::system_error);
  ::setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_EQ(content("old"), "earlier");
  EXPECT_EQ(count(), before);
}

}  // namespace
}  // namespace ovcam
