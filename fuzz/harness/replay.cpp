// Runs each target on every file of its corpus, with any compiler and without libFuzzer.
#include <fstream>
#include <iterator>
#include <set>

#include <fmt/format.h>

#include "fuzz/harness/target.hpp"

int main(int count, char** arguments) {
  namespace fs = std::filesystem;
  using namespace ovcam;
  if (count != 2 || !fs::is_directory(arguments[1])) {
    fmt::print(stderr, "usage: fuzz_replay CORPUS, which has a folder for each target\n");
    return 2;
  }
  for (const fuzz::Target& target : fuzz::targets()) {
    const fs::path folder = fs::path(arguments[1]) / target.name;
    fuzz::require(fs::is_directory(folder) && !fs::is_empty(folder),
                  folder.string() + " has files");
    for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder), {})) {
      // After a crash, the last line names the input.
      fmt::print(stderr, "{}\n", path.string());
      std::ifstream file(path, std::ios::binary);
      target.run(Bytes(std::istreambuf_iterator<char>(file), {}));
    }
  }
  return 0;
}
