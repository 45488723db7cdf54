// The gains of the red, green and blue channels (OV7610 datasheet, figure 10).
#pragma once

#include "emulator/sensor/row.hpp"

namespace ovcam::emulator::sensor {

struct ChannelGains {
  double red = 1;
  double green = 1;
  double blue = 1;
};

/// Each channel saturates on its own. Gains that round to 1 leave the row untouched.
void amplify(const Row& row, ChannelGains gains);

}  // namespace ovcam::emulator::sensor
