// The probe and commit controls, by which host and camera agree on a mode (4.3.1.1).
#pragma once

#include <optional>
#include <vector>

#include "emulator/core/register_file.hpp"
#include "emulator/uvc/options.hpp"
#include "emulator/uvc/seams.hpp"

namespace ovcam::emulator::uvc {

class Negotiation {
 public:
  Negotiation(RegisterFile& registers, const std::vector<Webcam::Format>& formats,
              const Slots& slots)
      : registers_(registers), formats_(formats), slots_(slots) {}

  /// `address` is that of the probe or the commit. `answer` gets the data of a request that reads.
  RequestError serve(std::uint8_t address, Request request, ByteView data, Bytes& answer);

  /// Nothing until the host has set it.
  [[nodiscard]] std::optional<Mode> mode_at(std::uint8_t address) const;
  [[nodiscard]] Mode default_mode() const { return mode_of(default_choice()); }
  /// The dwMaxPayloadTransferSize of the last commit, which tells where the host ends a payload.
  [[nodiscard]] std::size_t hosts_payload_size() const { return hosts_payload_size_; }

  Seam<ProbeAnswer> answers;

 private:
  /// As the registers hold it.
  struct Indexes {
    std::uint8_t format = 0;
    std::uint8_t frame = 0;
    std::uint8_t rate = 0;
  };

  [[nodiscard]] const Webcam::FrameSize* frame_of(Indexes indexes) const;
  [[nodiscard]] Mode mode_of(Indexes indexes) const;
  [[nodiscard]] Indexes default_choice() const;
  [[nodiscard]] std::optional<Indexes> stored_at(std::uint8_t address) const;
  [[nodiscard]] StreamParameters parameters_of(Indexes indexes) const;
  RequestError set(std::uint8_t address, const StreamParameters& wanted);

  RegisterFile& registers_;
  const std::vector<Webcam::Format>& formats_;
  const Slots& slots_;
  std::uint16_t hint_ = 0;
  std::size_t hosts_payload_size_ = 0;
};

}  // namespace ovcam::emulator::uvc
