// Verdicts in the JUnit XML that CI systems read.
#pragma once

#include <span>
#include <string>

#include "runner/verdict/verdict.hpp"

namespace ovcam::runner {

/// Any bytes as the text of an XML or HTML element.
[[nodiscard]] std::string element_text(std::string_view text);

/// A test case for each verdict, and an error for each name that is still `pending`. Any bytes in
/// any text give valid XML.
[[nodiscard]] std::string junit_xml(std::span<const Verdict> verdicts,
                                    std::span<const std::string> pending);

}  // namespace ovcam::runner
