#include "runner/verdict/baseline_file.hpp"

#include <cerrno>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>
#include <yaml-cpp/yaml.h>

#include "picture/file.hpp"
#include "support/error.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace ovcam::runner {
namespace {

constexpr const char* version_key = "ovcam_baseline";
constexpr const char* baseline_version = "1";

void require_that(bool condition, const YAML::Node& where, const std::string& otherwise) {
  if (!condition) {
    throw YAML::Exception(where.Mark(), otherwise);
  }
}

/// In the file a failure is "kind: signature", which reads better than a title in quotes.
std::string title_in(const YAML::Node& item) {
  require_that(item.IsMap() && item.size() == 1 && item.begin()->second.IsScalar(), item,
               "a failure is written as `- kind: signature`");
  const std::string& word = item.begin()->first.Scalar();
  const std::optional<FailureKind> kind = find_failure_kind(word);
  require_that(kind.has_value(), item, fmt::format("'{}' is no kind of failure", word));
  return title_of({kind.value_or(FailureKind{}), item.begin()->second.Scalar()});
}

Grade grade_in(const YAML::Node& word) {
  const std::optional<Grade> grade = find_grade(word.Scalar());
  require_that(grade.has_value(), word, fmt::format("'{}' is no outcome", word.Scalar()));
  return grade.value_or(Grade{});
}

Baseline::Entry entry_in(const YAML::Node& node) {
  if (node.IsScalar()) {
    return {grade_in(node)};
  }
  require_that(node.IsMap() && node["outcome"], node, "a scenario needs an outcome");
  Baseline::Entry entry;
  for (const auto& pair : node) {
    const std::string& key = pair.first.Scalar();
    if (key == "outcome") {
      entry.grade = grade_in(pair.second);
      continue;
    }
    require_that(key == "failures" || key == "sometimes", pair.first,
                 fmt::format("'{}' is not outcome, failures or sometimes", key));
    require_that(pair.second.IsSequence(), pair.first, fmt::format("'{}' takes a list", key));
    for (const YAML::Node& item : pair.second) {
      if (key == "failures") {
        entry.failures.insert(title_in(item));
      } else if (item.IsScalar()) {
        entry.rare_grades.insert(grade_in(item));
      } else {
        entry.rare_failures.insert(title_in(item));
      }
    }
  }
  return entry;
}

void emit_list(YAML::Emitter& out, const char* key, const std::set<Grade>& grades,
               const std::set<std::string>& titles) {
  if (grades.empty() && titles.empty()) {
    return;
  }
  out << key << YAML::BeginSeq;
  for (const Grade grade : grades) {
    out << std::string(name_of(grade));
  }
  for (const std::string& title : titles) {
    const std::size_t end = title.find("] ");
    out << YAML::BeginMap << title.substr(1, end - 1) << title.substr(end + 2) << YAML::EndMap;
  }
  out << YAML::EndSeq;
}

Baseline saved_so_far(const std::filesystem::path& path) {
  std::error_code missing;
  const bool has_content =
      !is_stream(path) && std::filesystem::exists(path, missing) &&
      (std::filesystem::is_directory(path, missing) || !std::filesystem::is_empty(path, missing));
  return has_content ? read_baseline(path) : Baseline();
}

std::filesystem::path folder_holding(const std::filesystem::path& path) {
  return std::filesystem::absolute(link_target(path)).parent_path();
}

}  // namespace

Baseline parse_baseline(const std::string& text, const std::string& name) try {
  const std::vector<YAML::Node> documents = YAML::LoadAll(text);
  if (documents.size() != 1 || !documents[0].IsMap() || !documents[0][version_key]) {
    throw InputError(
        fmt::format("{} is not a baseline; --save-baseline writes one to a file of its own", name));
  }
  Baseline baseline;
  for (const auto& part : documents[0]) {
    const std::string& key = part.first.Scalar();
    if (key == version_key) {
      require_that(part.second.Scalar() == baseline_version, part.second,
                   fmt::format("this ovcam reads baselines of version {}, not '{}'",
                               baseline_version, part.second.Scalar()));
      continue;
    }
    require_that(key == "scenarios" && (part.second.IsMap() || part.second.IsNull()), part.first,
                 "a baseline has only its version and `scenarios`, which maps names to outcomes");
    for (const auto& pair : part.second) {
      require_that(baseline.entries.emplace(pair.first.Scalar(), entry_in(pair.second)).second,
                   pair.first, fmt::format("'{}' comes twice", pair.first.Scalar()));
    }
  }
  return baseline;
} catch (const YAML::Exception& error) {
  throw InputError(
      fmt::format("{}:{}: not a valid baseline: {}", name, error.mark.line + 1, error.msg));
}

Baseline read_baseline(const std::filesystem::path& path) {
  constexpr std::int64_t longest = 16 << 20;
  const FileDescriptor file = open_regular_file(path);
  if (file_length(file) > longest) {
    throw InputError(fmt::format("{} is too large to be a baseline", path.string()));
  }
  Bytes bytes(file_length(file));
  bytes.resize(read_fully(file, bytes, path.native()));
  return parse_baseline({bytes.begin(), bytes.end()}, path);
}

std::string baseline_text(const Baseline& baseline) {
  YAML::Emitter out;
  out << YAML::BeginMap << version_key << baseline_version << "scenarios" << YAML::BeginMap;
  for (const auto& [name, entry] : baseline.entries) {
    const std::string outcome(name_of(entry.grade));
    out << name;
    if (entry == Baseline::Entry{entry.grade}) {
      out << outcome;
      continue;
    }
    out << YAML::BeginMap << "outcome" << outcome;
    emit_list(out, "failures", {}, entry.failures);
    emit_list(out, "sometimes", entry.rare_grades, entry.rare_failures);
    out << YAML::EndMap;
  }
  out << YAML::EndMap << YAML::EndMap;
  return fmt::format(
      "# Written by `ovcam vm --save-baseline`, which keeps each `sometimes` as it is.\n{}\n",
      out.c_str());
}

void check_baseline_place(const std::filesystem::path& path) {
  saved_so_far(path);
  if (::access(path.c_str(), W_OK) != 0 &&
      (errno != ENOENT || ::access(folder_holding(path).c_str(), W_OK) != 0)) {
    throw InputError(
        fmt::format("cannot write the baseline {}: {}", path.string(), error_text(errno)));
  }
}

void save_baseline(const std::filesystem::path& path, std::span<const Verdict> verdicts) {
  // The file is replaced, so it is its folder that is locked.
  const FileDescriptor folder(::open(folder_holding(path).c_str(), O_RDONLY | O_CLOEXEC));
  ::flock(folder.get(), LOCK_EX);
  Baseline baseline = saved_so_far(path);
  for (const Verdict& verdict : verdicts) {
    baseline.record(verdict);
  }
  replace_file(path, baseline_text(baseline), "the baseline");
}

}  // namespace ovcam::runner
