#include "support/packages.hpp"

#include <gtest/gtest.h>

namespace ovcam {
namespace {

TEST(Packages, EachDistributionIsToldItsOwnNames) {
  const auto advice = [](const char* os_release) {
    return missing_text({"usbip", "xz"}, distribution_in(os_release));
  };
  EXPECT_EQ(advice("NAME=\"Debian GNU/Linux\"\nID=debian\n"),
            "cannot find usbip, xz; to install: apt-get install usbip xz-utils");
  for (const char* text : {"ID=ubuntu\nID_LIKE=debian\n", "ID=pop\nID_LIKE=\"ubuntu debian\"\n"}) {
    EXPECT_EQ(advice(text),
              "cannot find usbip, xz; to install: apt-get install linux-tools-$(uname -r) "
              "linux-modules-extra-$(uname -r) xz-utils");
  }
  EXPECT_EQ(advice("ID=fedora\nHOME_URL=https://debian.example\n"),
            "cannot find usbip, xz; install this system's equivalent of Debian's usbip xz-utils");
}

}  // namespace
}  // namespace ovcam
