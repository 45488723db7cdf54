#include "scenario/expectations.hpp"

#include <array>

namespace ovcam::scenario {

std::span<const CountKey> count_keys() {
  static constexpr auto keys = std::to_array<CountKey>({
      {"frames_sent", "Frames sent to their end, apart from those that a fault removed whole",
       &Tally::frames_sent},
      {"frames_skipped", "Frames of the sensor for which the camera had no room",
       &Tally::frames_skipped},
      {"transfers", "Transfers of both kinds", &Tally::transfers},
      {"control_transfers", "Transfers on the control pipe", &Tally::control_transfers},
      {"stream_transfers", "Isochronous transfers", &Tally::stream_transfers},
      {"attaches", "Times that a host took the camera", &Tally::attaches},
      {"faults_fired", "Fault entries that struck at least once", &Tally::faults_fired},
      {"driver_mistakes", "Things that the driver did which would break on hardware",
       &Tally::driver_mistakes},
  });
  return keys;
}

std::span<const FlagKey> flag_keys() {
  static constexpr auto keys = std::to_array<FlagKey>({
      {"stream_stopped", "The host left the camera with no stream running", &Tally::stream_stopped},
      {"led_off", "The host left the LED off", &Tally::led_off},
  });
  return keys;
}

}  // namespace ovcam::scenario
