// Fits the pictures of each kind of file to a scene.
#pragma once

#include <filesystem>
#include <memory>

#include "picture/fit.hpp"
#include "scenes/decoder.hpp"
#include "scenes/file_info.hpp"

namespace ovcam::scenes {

void fit_still(const Still& still, const Fitting& fitting, Picture& target);

[[nodiscard]] std::unique_ptr<Decoder> make_decoder(const std::filesystem::path& path,
                                                    const FileInfo& info, const Fitting& fitting);

}  // namespace ovcam::scenes
