#include "runner/vm/transport.hpp"

#include <gmock/gmock.h>

#include "scenario/reader/reader.hpp"

namespace ovcam::vm {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

const Controller& controller_named(std::string_view name) {
  return *std::ranges::find(controllers, name, &Controller::name);
}

scenario::Scenario scenario_of(const std::string& text) {
  return scenario::read_scenario_text(text, {});
}

TEST(Transport, OnlyASuspendGetsARealControllerUnasked) {
  for (const auto& [text, name] : {std::pair("routines: [reset, threads]", "usbip"),
                                   {"routines: suspend", "uhci"},
                                   {"{routines: suspend, cameras: 3}", "ohci"},
                                   {"{routines: suspend, camera: {bridge: uvc}}", "xhci"}}) {
    EXPECT_EQ(controller_for({}, scenario_of(text)).name, name) << text;
  }
  EXPECT_EQ(controller_for({.command = {"true"}}, scenario_of("routines: suspend")).name, "usbip");
}

TEST(Transport, CamerasThatDoNotFitAreRefusedWithTheCause) {
  const auto choose = [](const char* text) {
    return [text] {
      std::ignore = controller_for({.controller = &controller_named("uhci")}, scenario_of(text));
    };
  };
  EXPECT_THAT(choose("cameras: 3"), ThrowsMessage<InputError>(HasSubstr("has only 2 ports")));
  EXPECT_THAT(choose("camera: {bridge: uvc}"),
              ThrowsMessage<InputError>(HasSubstr("use --controller xhci")));
}

TEST(Transport, TheVerdictTellsWhatAControllerCannotGive) {
  const scenario::Scenario scenario = scenario_of(
      "{routines: suspend, timeline: [{at: 1s, fault: packet-error, status: EXDEV, until: "
      "reset}]}");
  runner::Verdict over_usbip;
  note_transport_limits(controller_named("usbip"), {}, scenario, over_usbip);
  EXPECT_FALSE(over_usbip.passed());
  EXPECT_THAT(over_usbip.notes, Contains(HasSubstr("`until` does not come")));
  runner::Verdict on_ohci;
  note_transport_limits(controller_named("ohci"), {}, scenario, on_ohci);
  EXPECT_TRUE(on_ohci.passed());
  EXPECT_THAT(on_ohci.notes, Contains(HasSubstr("may not be EXDEV")));
}

TEST(Transport, OnlyTheLossesThatQemuCanCauseAreDiscounted) {
  const auto flaws_left = [](const char* name, bool dropped, int sound, Flaw::Type type) {
    std::vector<StreamRecord> streams = {
        {.frames = 20, .flaws = {{type}}, .samples = std::vector<Sample>(sound)}};
    std::ignore = discount_losses(controller_named(name), dropped, streams);
    return streams.front().flaws.size();
  };
  EXPECT_EQ(flaws_left("uhci", false, 18, Flaw::Type::damaged), 0U);
  EXPECT_EQ(flaws_left("uhci", true, 2, Flaw::Type::damaged), 0U);
  EXPECT_EQ(flaws_left("uhci", false, 2, Flaw::Type::damaged), 1U);
  EXPECT_EQ(flaws_left("uhci", true, 18, Flaw::Type::repeated), 1U);
  EXPECT_EQ(flaws_left("usbip", false, 18, Flaw::Type::missing), 1U);
}

}  // namespace
}  // namespace ovcam::vm
