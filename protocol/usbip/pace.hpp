// How a camera's virtual time relates to wall time.
#pragma once

namespace ovcam::usbip {

enum class Pace {
  paced,  // a packet per wall millisecond, waiting for a slow host
  free,   // the same, but a slow host loses the packets that it did not ask for
  fast,   // never waits
};

}  // namespace ovcam::usbip
