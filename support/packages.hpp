// Tells the user which package has a file that is missing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ovcam {

/// Which names a system's packages have.
enum class Distribution { debian, ubuntu, other };

/// From the text of /etc/os-release. One that is derived from another counts as that one.
[[nodiscard]] Distribution distribution_in(std::string_view os_release);
[[nodiscard]] Distribution this_distribution();

/// Such as "cannot find xz; to install: apt-get install xz-utils".
[[nodiscard]] std::string missing_text(const std::vector<std::string_view>& files,
                                       Distribution distribution = this_distribution());

}  // namespace ovcam
