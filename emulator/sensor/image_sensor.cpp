#include "emulator/sensor/image_sensor.hpp"

#include <utility>

#include "picture/stamp.hpp"

namespace ovcam::emulator::sensor {

Picture ImageSensor::filmed_scene() {
  return view_.scene ? view_.scene->render(filmed_at_) : Picture(scene_size(), Chroma::yuv422);
}

const Picture* ImageSensor::scene_at(Duration time) {
  filmed_at_ = time;
  return view_.scene ? &view_.scene->render(time) : nullptr;
}

Picture& ImageSensor::begin_picture() {
  if (output.connected()) {
    std::swap(picture_, picture_before_);
  }
  return picture_;
}

Picture& ImageSensor::finish_picture(std::uint32_t frame_number) {
  if (options_.stamp) {
    draw_stamp(picture_, frame_number);
  }
  if (output.pass({&picture_}).repeat_last && picture_before_.size() == picture_.size()) {
    std::swap(picture_, picture_before_);
  }
  return picture_;
}

}  // namespace ovcam::emulator::sensor
