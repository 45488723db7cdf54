#include "emulator/sensor/auto_control.hpp"

#include <algorithm>
#include <cmath>

#include "emulator/sensor/fields.hpp"
#include "support/portable_math.hpp"

namespace ovcam::emulator::sensor {
namespace {

/// 180 steps at 30 frames a second. It leaves the loops room both ways, is a whole number of steps
/// at every clock that Linux uses, and is no multiple of either mains' pulse.
constexpr Seconds true_exposure{180 * 2.0 / (525 * 30)};

bool aec_runs(const Settings& settings) {
  return settings.is_set(field::auto_adjust) && !settings.is_set(field::stop_aec_agc) &&
         !settings.is_set(field::stop_aec);
}

bool agc_runs(const Settings& settings) {
  return settings.is_set(field::auto_adjust) && settings.is_set(field::agc) &&
         !settings.is_set(field::stop_aec_agc) && !settings.is_set(field::stop_agc);
}

bool awb_runs(const Settings& settings) {
  return settings.is_set(field::auto_adjust) && settings.is_set(field::awb) &&
         settings.model().color;
}

double gain_of(int code) {
  return (1 + (code & 0x0f) / 16.0) * (1 + (code >> 4 & 1)) * (1 + (code >> 5 & 1));
}

unsigned code_of_gain(double gain) {
  const unsigned doublings = gain >= 4 ? 0x30 : gain >= 2 ? 0x10 : 0x00;
  return doublings | std::clamp(std::lround((gain / gain_of(doublings) - 1) * 16), 0L, 15L);
}

double balance_of(int code) {
  return code >= 0x80 ? 1 + (code - 0x80) / 64.0 : 1 / (1 + (0x80 - code) / 64.0);
}

unsigned code_of_balance(double gain) {
  return 0x80 + std::lround(gain >= 1 ? (gain - 1) * 64 : (1 - 1 / gain) * 64);
}

double gain_outside_agc(const Settings& settings, const Settings& calibration) {
  const auto doublings = [](const Settings& of) {
    return (1 + of.get(field::extra_gain)) * (1.0 + of.get(field::fixed_gain));
  };
  return doublings(settings) / doublings(calibration);
}

/// The filter knows no mains: it counts lines, and the frame-rate adjustment stretches them.
Seconds band_period(const Model& model, const Scan& scan) {
  const double towards_50hz = static_cast<double>(scan.adjustment - model.adjustment_for_60hz) /
                              (model.adjustment_for_50hz - model.adjustment_for_60hz);
  return Seconds{std::max(1.0 / 120 + towards_50hz * (1.0 / 100 - 1.0 / 120), 1.0 / 240)};
}

/// `share` of the way in ratio, and all of it once that is too little to see.
double approach(double value, double target, double share) {
  const double next = value * portable::pow(target / value, share);
  return std::abs(next / target - 1) < 1.0 / 256 ? target : next;
}

unsigned mode_of(const Settings& settings) {
  return settings.get(field::quarter) | settings.get(field::eight_bit) << 1 |
         settings.get(field::ccir656) << 2 | settings.get(field::progressive) << 3;
}

double white_share(const Settings& settings) {
  const double white = settings.get(field::white_level);
  return white / std::max(1.0, white + settings.get(field::black_level));
}

}  // namespace

double Exposure::sensitivity() const {
  return time / true_exposure * gain;
}

bool is_automatic(const Settings& settings, std::uint8_t address) {
  return (address == field::exposure.address && aec_runs(settings)) ||
         (address == field::gain.address && agc_runs(settings)) ||
         ((address == field::blue_balance.address || address == field::red_balance.address) &&
          awb_runs(settings));
}

int least_stable_levels(const Scan& scan) {
  // The datasheet asks for more than these, but Linux sets exactly 9A.
  return scan.interlaced ? 0x4d : 0x9a;
}

void AutoControl::step(const Settings& settings, const Settings& calibration, const Scan& scan,
                       const Reading& reading) {
  const bool at_once = mode_of(settings) != mode_ && settings.is_set(field::quick_settle);
  mode_ = mode_of(settings);

  double target = 1 / std::clamp(reading.level, 1e-6, 1e6);
  double share = settings.is_set(field::slow_aec) ? 0.25 : 0.5;
  if (reading.of_scene) {
    target *= 1 + white_share(settings) - white_share(calibration);
    if (settings.get(field::white_level) + settings.get(field::black_level) <
        least_stable_levels(scan)) {
      hunting_up_ = !hunting_up_;
      target *= hunting_up_ ? 1.1 : 0.9;
      share = 1;
    }
  }
  sensitivity_ = approach(sensitivity_, target, at_once ? 1 : share);

  const double awb_share = at_once                                  ? 1
                           : settings.is_set(field::fast_awb)       ? 0.5
                           : settings.is_set(field::brisk_slow_awb) ? 0.35
                                                                    : 0.25;
  const auto settle = [awb_share](double& gain, double tint) {
    gain = approach(gain, std::clamp(1 / tint, balance_of(0x00), balance_of(0xff)), awb_share);
  };
  settle(balance_.red, reading.tint.red);
  settle(balance_.blue, reading.tint.blue);
}

Exposure AutoControl::exposure(const Settings& settings, const Settings& calibration,
                               const Scan& scan) const {
  const double fixed = gain_outside_agc(settings, calibration);
  const Seconds wanted = true_exposure * sensitivity_ / fixed;
  const Seconds step = 2 * scan.line_period;
  const Seconds longest = step * scan.longest_exposure();
  const bool agc = agc_runs(settings);

  double gain = agc ? 1 : gain_of(settings.get(field::gain));
  Seconds time = std::min(step * settings.get(field::exposure), longest);
  if (aec_runs(settings)) {
    time = std::clamp(wanted / gain, step, longest);
    const Seconds band = band_period(settings.model(), scan);
    if (settings.is_set(field::band_filter) && time >= band) {
      time = band * std::floor(time / band);
    }
  }
  if (agc) {
    const double limit = gain_of(settings.is_set(field::higher_agc) ? 0x3f : 0x1f);
    gain = time.count() > 0 ? std::clamp(wanted / time, 1.0, limit) : limit;
  }
  return {time, gain * fixed,
          awb_runs(settings) ? balance_
                             : Balance{balance_of(settings.get(field::red_balance)),
                                       balance_of(settings.get(field::blue_balance))}};
}

void AutoControl::commit(const Exposure& exposure, const Settings& settings,
                         const Settings& calibration, const Scan& scan, RegisterFile& registers) {
  // A loop at its limit must not wind up, but the band filter's coarse steps need some slack.
  const double got = std::max(exposure.sensitivity(), 1e-3);
  const bool coarse = aec_runs(settings) && !agc_runs(settings);
  sensitivity_ = coarse ? std::clamp(sensitivity_, got, 2 * got) : got;
  balance_ = exposure.balance;

  if (aec_runs(settings)) {
    registers.set(field::exposure, std::lround(exposure.time / (2 * scan.line_period)));
  }
  if (agc_runs(settings)) {
    registers.set(field::gain,
                  code_of_gain(exposure.gain / gain_outside_agc(settings, calibration)));
  }
  if (awb_runs(settings)) {
    registers.set(field::red_balance, code_of_balance(balance_.red));
    registers.set(field::blue_balance, code_of_balance(balance_.blue));
  }
}

}  // namespace ovcam::emulator::sensor
