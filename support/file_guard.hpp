// Keeps a command's outputs from replacing its inputs or one another.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <tuple>

namespace ovcam {

/// Tell it of every file, in any order, before the first is written. It compares the files
/// themselves, whatever links and spellings lead to them and whether or not they exist yet, and
/// throws InputError at a clash. Devices and pipes may be shared, and an empty path is no file.
/// `what` names a file in messages, as in "the trace".
class FileGuard {
 public:
  /// How to know an earlier output of the same kind.
  struct Format {
    /// Its first bytes.
    std::string_view start;
    /// The usual ending of its name, such as ".xml".
    std::string_view ending;
  };

  /// Knows of the files that standard output and standard error go to.
  FileGuard();

  void add_input(const std::filesystem::path& path, std::string_view what);
  void add_output(const std::filesystem::path& path, std::string_view what);
  /// For the value of an option. If the user forgets that, the option takes the next word, and
  /// nothing else says that this was an input. So a file that holds something else is refused too,
  /// unless its name has the format's ending.
  void add_output(const std::filesystem::path& path, std::string_view what, const Format& format);

 private:
  enum class Use : std::uint8_t { read, appended, replaced };
  struct Claim {
    Use use;
    std::string name;
  };
  /// A device, an inode, and for a file that does not exist yet its path from that folder.
  using Identity = std::tuple<std::uint64_t, std::uint64_t, std::string>;

  void add(const std::filesystem::path& path, const Claim& claim);

  std::map<Identity, Claim> claims_;
};

}  // namespace ovcam
