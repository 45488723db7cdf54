#include "runner/vm/coverage.hpp"

#include <cstring>
#include <functional>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "runner/vm/tools.hpp"
#include "support/error.hpp"
#include "support/temporary_folder.hpp"

namespace ovcam::vm {
namespace {

/// Lets `visit` read and change each counter.
void for_each_arc(std::string& data, const std::function<void(std::uint64_t&)>& visit) {
  constexpr std::uint32_t function_tag = 0x0100'0000;
  constexpr std::uint32_t arcs_tag = 0x01a1'0000;
  const auto word_at = [&data](std::size_t at) {
    std::uint32_t word = 0;
    data.copy(reinterpret_cast<char*>(&word), sizeof word, std::min(at, data.size()));
    return word;
  };
  // From GCC 12 on, the header has a fourth word, and lengths count bytes in place of words.
  const bool is_old = word_at(12) == function_tag;
  for (std::size_t at = is_old ? 12 : 16; at + 8 <= data.size();) {
    const bool has_arcs = word_at(at) == arcs_tag;
    const std::size_t end =
        std::min(at + 8 + std::size_t{word_at(at + 4)} * (is_old ? 4 : 1), data.size());
    for (at += 8; has_arcs && at + 8 <= end; at += 8) {
      std::uint64_t count = 0;
      std::memcpy(&count, &data[at], sizeof count);
      visit(count);
      std::memcpy(&data[at], &count, sizeof count);
    }
    at = end;
  }
}

struct SourceCounts {
  /// The first line and the calls of each.
  std::map<std::string, std::pair<int, std::uint64_t>> functions;
  std::map<int, std::uint64_t> lines;
};

/// gcov needs the notes that the compiler left beside the object file.
void read_with_gcov(const std::filesystem::path& path, std::string_view data,
                    std::map<std::string, SourceCounts>& sources) {
  const std::filesystem::path notes = std::filesystem::path(path).replace_extension(".gcno");
  if (!std::filesystem::exists(notes)) {
    throw InputError(fmt::format("cannot find {}; keep the folder in which the driver was built",
                                 notes.string()));
  }
  const TemporaryFolder folder;
  std::filesystem::create_symlink(notes, folder.path() / notes.filename());
  write_whole(folder.path() / path.filename(), data);
  const auto report = nlohmann::json::parse(
      run_tool("read the coverage of " + path.string(),
               {"gcov", "--json-format", "--stdout", path.filename()}, folder.path()));
  const std::filesystem::path base = report.value("current_working_directory", "");
  for (const nlohmann::json& file : report.at("files")) {
    const auto source = (base / file.at("file").get<std::string>()).lexically_normal();
    if (source.extension() != ".c" && !source.string().starts_with(path.parent_path().string())) {
      continue;
    }
    SourceCounts& counts = sources[source];
    for (const nlohmann::json& function : file.at("functions")) {
      auto& [line, calls] = counts.functions[function.at("name")];
      line = function.at("start_line");
      calls += function.at("execution_count").get<std::uint64_t>();
    }
    for (const nlohmann::json& line : file.at("lines")) {
      counts.lines[line.at("line_number")] += line.at("count").get<std::uint64_t>();
    }
  }
}

std::string lcov_record(const std::string& source, const SourceCounts& counts) {
  std::string text = fmt::format("TN:\nSF:{}\n", source);
  std::string calls;
  int hit = 0;
  for (const auto& [name, function] : counts.functions) {
    text += fmt::format("FN:{},{}\n", function.first, name);
    calls += fmt::format("FNDA:{},{}\n", function.second, name);
    hit += function.second > 0 ? 1 : 0;
  }
  text += fmt::format("{}FNF:{}\nFNH:{}\n", calls, counts.functions.size(), std::exchange(hit, 0));
  for (const auto& [line, count] : counts.lines) {
    text += fmt::format("DA:{},{}\n", line, count);
    hit += count > 0 ? 1 : 0;
  }
  return text + fmt::format("LF:{}\nLH:{}\nend_of_record\n", counts.lines.size(), hit);
}

}  // namespace

std::vector<std::uint64_t> arc_counts(std::string data) {
  std::vector<std::uint64_t> counts;
  for_each_arc(data, [&counts](std::uint64_t& count) { counts.push_back(count); });
  return counts;
}

void Coverage::add(const std::vector<GuestFile>& files) {
  for (const auto& [path, content] : files) {
    const std::vector<std::uint64_t> earlier = arc_counts(std::exchange(files_[path], content));
    std::size_t at = 0;
    for_each_arc(files_[path],
                 [&](std::uint64_t& count) { count += at < earlier.size() ? earlier[at++] : 0; });
  }
}

std::vector<GuestFile> Coverage::files() const {
  std::vector<GuestFile> list;
  list.reserve(files_.size());
  for (const auto& [path, content] : files_) {
    list.push_back({path, content});
  }
  return list;
}

std::string Coverage::lcov() const {
  if (files_.empty()) {
    throw InputError(
        "the guest gave no coverage. A guest that crashes loses its counts, and a driver of your "
        "own needs `GCOV_PROFILE := y` in its Kbuild");
  }
  std::map<std::string, SourceCounts> sources;
  for (const auto& [path, content] : files_) {
    read_with_gcov(path, content, sources);
  }
  std::string text;
  for (const auto& [source, counts] : sources) {
    text += lcov_record(source, counts);
  }
  return text;
}

}  // namespace ovcam::vm
