#include <array>
#include <cerrno>
#include <csignal>

#include <fcntl.h>
#include <gtest/gtest.h>

#include "support/background_writer.hpp"
#include "support/error.hpp"
#include "support/process.hpp"
#include "support/random.hpp"
#include "support/text.hpp"

namespace ovcam {
namespace {

std::string read_to_end(Pipe& pipe) {
  pipe.write_end = {};
  std::string text;
  std::array<char, 4096> piece{};
  for (ssize_t got = 0; (got = ::read(pipe.read_end.get(), piece.data(), piece.size())) > 0;) {
    text.append(piece.data(), got);
  }
  return text;
}

TEST(BackgroundWriter, RefusesWholeRecordsWhileNobodyReadsAndKeepsTheRest) {
  Pipe pipe;
  const std::string record(1000, 'x');
  std::size_t accepted = 0;
  auto writer = std::make_unique<BackgroundWriter>(pipe.write_end.get(), 10'000);
  while (writer->append(record)) {
    ASSERT_LT(++accepted, 2000U) << "the backlog has no bound";
  }
  std::string text(accepted * record.size(), ' ');
  for (std::size_t got = 0; got < text.size();) {
    got += ::read(pipe.read_end.get(), &text[got], text.size() - got);
  }
  EXPECT_TRUE(writer->flush());
  writer.reset();
  EXPECT_EQ(text.find_first_not_of('x'), std::string::npos);
  EXPECT_EQ(read_to_end(pipe), "");
}

TEST(BackgroundWriter, ReportsAFullDisk) {
  const FileDescriptor full(::open("/dev/full", O_WRONLY | O_CLOEXEC));
  BackgroundWriter writer(full.get(), 100);
  EXPECT_TRUE(writer.append("a"));
  EXPECT_FALSE(writer.flush());
  EXPECT_EQ(writer.error(), ENOSPC);
  EXPECT_FALSE(writer.append("b"));
}

TEST(Process, PassesArgumentsAndEnvironmentAsTheyAre) {
  Pipe output;
  Process shell({.arguments = {"sh", "-c", R"(printf '%s|%s' "$1" "$ADDED"; exit 3)", "sh", "* $x"},
                 .environment = {{"ADDED", "a=b"}},
                 .descriptors = {{STDOUT_FILENO, output.write_end.get()}}});
  EXPECT_EQ(read_to_end(output), "* $x|a=b");
  EXPECT_EQ(shell.wait(), 3);
}

TEST(Process, TakesItsChildrenWithIt) {
  Pipe output;
  {
    Process shell({.arguments = {"sh", "-c", "sleep 600 & echo"},
                   .descriptors = {{STDOUT_FILENO, output.write_end.get()}}});
    EXPECT_EQ(shell.wait(), 0);
  }
  EXPECT_EQ(read_to_end(output), "\n");  // ends only once `sleep` has let go of the pipe
}

TEST(Process, ReportsASignalAndAMissingProgram) {
  Process sleeper({.arguments = {"sleep", "600"}});
  EXPECT_EQ(sleeper.wait_for(std::chrono::milliseconds(1)), std::nullopt);
  sleeper.signal(SIGTERM);
  EXPECT_EQ(sleeper.wait(), 128 + SIGTERM);
  EXPECT_THROW(Process({.arguments = {"no-such-program-anywhere"}}), InputError);
  EXPECT_THROW(Process({.arguments = {"/dev/null"}}), InputError);
}

TEST(Random, RepeatsBySeedAndStream) {
  EXPECT_EQ(Random(7, 1).next(), Random(7, 1).next());
  EXPECT_NE(Random(7, 1).next(), Random(7, 2).next());
  EXPECT_NE(Random(7, 1).next(), Random(8, 1).next());
}

TEST(Text, EscapesControlCharactersOnly) {
  EXPECT_EQ(printable("é\x1b[2J\n"), "é\\x1b[2J\\x0a");
}

}  // namespace
}  // namespace ovcam
