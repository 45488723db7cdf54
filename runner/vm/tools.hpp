// The host's programs and files that a guest is made from.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "support/file_descriptor.hpp"

namespace ovcam::vm {

/// Throws one InputError that names all that are missing, and their packages.
void require_programs(const std::vector<std::string_view>& names);

/// Runs a program to its end and returns its output. If it fails, throws InputError with
/// `purpose` ("unpack x.deb") and what it said. Throws Interrupted too.
std::string run_tool(std::string_view purpose, const std::vector<std::string>& arguments,
                     const std::filesystem::path& directory = {}, std::string_view input = {});

/// A file that has no name, and so is never left behind. It is open at its start.
[[nodiscard]] FileDescriptor memory_file(std::string_view content = {});

/// A name by which this process can open it again.
[[nodiscard]] std::filesystem::path path_of(const FileDescriptor& file);

/// The preloadable library that puts libv4l between a program and the driver.
[[nodiscard]] std::filesystem::path libv4l_wrapper();

// These throw InputError.
[[nodiscard]] std::string read_whole(const std::filesystem::path& path);
void write_whole(const std::filesystem::path& path, std::string_view content);

}  // namespace ovcam::vm
