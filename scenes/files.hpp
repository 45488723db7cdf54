// Scenes from pictures, folders and video. All of this waits for the disk.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "scenes/catalogue.hpp"
#include "scenes/composition.hpp"
#include "scenes/feed.hpp"
#include "scenes/spec.hpp"

namespace ovcam::scenes {

/// Text that changes when the file does. Throws InputError if there is no such file.
[[nodiscard]] std::string file_key(const std::filesystem::path& path);

[[nodiscard]] FileKind file_kind(const std::filesystem::path& path);

/// The file of `spec`, without its layers. Throws InputError; later failures go to `report`.
[[nodiscard]] Composition open_file(const Spec& spec, Size size, FailureReport report);

}  // namespace ovcam::scenes
