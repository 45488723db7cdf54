#include "emulator/board/board.hpp"

#include <utility>

#include "emulator/sensor/generic_sensor.hpp"

namespace ovcam::emulator {
namespace {

std::unique_ptr<sensor::ImageSensor> fit_sensor(const sensor::Model& model,
                                                const sensor::Options& options, Board& board) {
  if (!model.on_sccb) {
    return std::make_unique<sensor::GenericSensor>(model, options, board.view, board.events);
  }
  auto chip = std::make_unique<sensor::Sensor>(model, options, board.view, board.events);
  board.bus.connect(*chip);
  return chip;
}

}  // namespace

Board::Board(std::string name, const sensor::Model& model, const sensor::Options& options)
    : events(std::move(name), clock),
      bus(events),
      fitted_sensor(fit_sensor(model, options, *this)),
      sensor(*fitted_sensor) {}

}  // namespace ovcam::emulator
