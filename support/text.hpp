// Small jobs on text.
#pragma once

#include <string>
#include <string_view>

namespace ovcam {

/// `text` with control characters written as \xNN, so that it cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// Changes only ASCII letters.
[[nodiscard]] std::string lower_case(std::string_view text);

/// In quotes, if a shell would otherwise change it or take it apart.
[[nodiscard]] std::string shell_word(std::string_view word);

/// What the C library calls the error number, such as "No such file or directory".
[[nodiscard]] std::string error_text(int error_number);

}  // namespace ovcam
