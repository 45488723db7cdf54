// What the cameras film: `dead-leaves`, built in or as a clip, in which no frame repeats.
#pragma once

#include <filesystem>
#include <string>

namespace ovcam::bench {

/// Its files are made when first asked for, and go with it.
class Content {
 public:
  Content();
  ~Content();
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;

  /// A Y4M file as ffmpeg writes them: VGA, 4:2:0 at video range, 15 frames a second.
  [[nodiscard]] std::string clip(int seconds) const;
  /// A scenario that has only `optics: realistic`.
  [[nodiscard]] std::string realistic() const;

 private:
  std::filesystem::path folder_;
};

}  // namespace ovcam::bench
