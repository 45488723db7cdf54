#include "host/uvc/camera.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/any_frame.hpp"
#include "host/error.hpp"
#include "host/register_io.hpp"
#include "host/uvc/capabilities.hpp"
#include "host/uvc/frame_assembler.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace ovcam::host {
namespace {

using uvc::StreamParameters;

/// Whatever fails is tried again, and in the end is a CameraError.
Bytes control(Client& client, std::string_view what, const usb::Setup& setup, ByteView out = {},
              std::size_t least = 0) {
  constexpr int tries = 4;
  Client::Completion done;
  for (int count = 0; count < tries; ++count) {
    done = client.control(setup, out);
    if (done.status == usb::Status::ok && done.data.size() >= least) {
      return {done.data.begin(), done.data.end()};
    }
  }
  throw CameraError(
      fmt::format("{} failed {} times: {}", what, tries,
                  done.status == usb::Status::ok ? "the reply is short" : describe(done.status)));
}

usb::Setup standard(std::uint8_t type, usb::Request request, int value, int index = 0,
                    int length = 0) {
  return {type, static_cast<std::uint8_t>(request), static_cast<std::uint16_t>(value),
          static_cast<std::uint16_t>(index), static_cast<std::uint16_t>(length)};
}

UvcCapabilities configure(Client& client) {
  constexpr int longest = 8192;
  constexpr std::size_t value_offset = 5;
  const Bytes configuration =
      control(client, "GET_DESCRIPTOR",
              standard(usb::direction_in, usb::Request::get_descriptor,
                       static_cast<int>(usb::DescriptorType::configuration) << 8, 0, longest),
              {}, value_offset + 1);
  control(client, "SET_CONFIGURATION",
          standard(0, usb::Request::set_configuration, configuration[value_offset]));
  return UvcCapabilities(configuration);
}

UvcMode choose_mode(const std::vector<UvcMode>& offered, const StreamRequest& request) {
  std::vector<UvcMode> modes;
  for (const uvc::Format format : {uvc::Format::mjpeg, uvc::Format::yuyv}) {
    std::ranges::copy_if(offered, std::back_inserter(modes), [&](const UvcMode& mode) {
      return mode.format == format && (request.compressed || format == uvc::Format::yuyv);
    });
  }
  if (modes.empty()) {
    throw InputError("the camera offers only MJPEG; leave out --uncompressed");
  }
  std::vector<std::string> sizes;
  for (const UvcMode& mode : modes) {
    if (request.size.value_or(mode.size) == mode.size) {
      return mode;
    }
    const std::string size = fmt::format("{}x{}", mode.size.width, mode.size.height);
    if (std::ranges::count(sizes, size) == 0) {
      sizes.push_back(size);
    }
  }
  throw InputError(
      fmt::format("the camera has no such size; give one of {}", fmt::join(sizes, ", ")));
}

class UvcCamera final : public FrameSource {
 public:
  UvcCamera(std::unique_ptr<Client> client, const StreamRequest& request)
      : client_(std::move(client)),
        capabilities_(configure(*client_)),
        mode_(choose_mode(capabilities_.modes, request)),
        agreed_(negotiate()),
        alternate_(choose_alternate()),
        // A frame that is too long is seen as such, whatever the camera has claimed.
        assembler_(std::size_t{4} * mode_.size.width * mode_.size.height) {
    if (!is_bulk()) {
      select(alternate_.alternate);
    }
    for (int count = 0; count < transfers_in_flight; ++count) {
      submit();
    }
  }

  ~UvcCamera() override {
    try {
      if (client_->connected()) {
        stop();
      }
    } catch (const std::exception& error) {
      log::debug("the camera could not be stopped: {}", error.what());
    }
  }

  [[nodiscard]] std::string description() const override {
    return fmt::format("a UVC camera, {}x{}, {}, {}", mode_.size.width, mode_.size.height,
                       traits_of(mode_.format).label, is_bulk() ? "bulk" : "isochronous");
  }
  [[nodiscard]] FrameRate rate() const override {
    return {static_cast<int>(std::max(
                1L, std::lround(1.0 * uvc::Interval::period::den / agreed_.frame_interval))),
            1};
  }
  [[nodiscard]] Losses losses() const override { return losses_; }

  bool poll(Picture& picture) override {
    while (!assembler_.frames.empty()) {
      UvcAssembler::Frame frame = std::move(assembler_.frames.front());
      assembler_.frames.pop_front();
      if (decode(std::move(frame), picture)) {
        since_frame_ = {};
        return true;
      }
    }
    // A bulk endpoint that has nothing to send completes no transfer.
    if (since_frame_ >= patience || (is_bulk() && !client_->completes_within(patience))) {
      throw CameraError(fmt::format("no frame in {} s: {}", patience.count(), why_no_frame_));
    }
    read_transfer(client_->next_stream());
    submit();
    return false;
  }

 private:
  static constexpr int transfers_in_flight = 4;
  static constexpr std::uint32_t packets_per_transfer = 32;
  static constexpr std::chrono::seconds patience{10};

  [[nodiscard]] const usb::EndpointSummary& endpoint() const {
    return alternate_.endpoints.front();
  }
  [[nodiscard]] bool is_bulk() const { return endpoint().type == usb::TransferType::bulk; }

  StreamParameters negotiate() {
    const auto setup = [this](uvc::Request request, std::uint8_t selector) {
      constexpr std::uint8_t class_to_interface = 0x21;
      const auto code = static_cast<std::uint8_t>(request);
      return usb::Setup{static_cast<std::uint8_t>(class_to_interface | (code & usb::direction_in)),
                        code, static_cast<std::uint16_t>(selector << 8),
                        capabilities_.alternates.front().interface, StreamParameters::length};
    };
    control(*client_, "the probe", setup(uvc::Request::set_cur, uvc::probe_selector),
            mode_.parameters.encode());
    const StreamParameters answer = StreamParameters::decode(
        control(*client_, "reading the probe", setup(uvc::Request::get_cur, uvc::probe_selector),
                {}, StreamParameters::old_length));
    if (answer.format_index != mode_.parameters.format_index ||
        answer.frame_index != mode_.parameters.frame_index || answer.frame_interval == 0 ||
        answer.max_payload_size == 0) {
      throw CameraError(fmt::format(
          "the probe gives format {}, frame {}, an interval of {} and payloads of {} bytes, which "
          "is not what was asked for",
          answer.format_index, answer.frame_index, answer.frame_interval, answer.max_payload_size));
    }
    control(*client_, "the commit", setup(uvc::Request::set_cur, uvc::commit_selector),
            answer.encode());
    return answer;
  }

  /// The smallest that holds a payload, or else the largest.
  [[nodiscard]] usb::AlternateSummary choose_alternate() const {
    return std::ranges::min(capabilities_.alternates, {}, [this](const usb::AlternateSummary& one) {
      const int size = one.endpoints.front().packet_size;
      return std::cmp_less(size, agreed_.max_payload_size) ? std::pair(1, -size)
                                                           : std::pair(0, size);
    });
  }

  void select(int alternate) {
    control(*client_, "SET_INTERFACE",
            standard(1, usb::Request::set_interface, alternate, alternate_.interface));
  }

  void stop() {
    client_->cancel_all();
    if (is_bulk()) {
      control(*client_, "CLEAR_FEATURE",
              standard(2, usb::Request::clear_feature, 0, endpoint().address));
    } else {
      select(0);
    }
  }

  void submit() {
    constexpr std::uint32_t longest_transfer = 1 << 20;
    if (is_bulk()) {
      client_->submit_bulk(endpoint().address,
                           std::min(agreed_.max_payload_size, longest_transfer));
    } else {
      client_->submit_stream(endpoint().address, packets_per_transfer, endpoint().packet_size);
    }
  }

  void read_transfer(const Client::Completion& transfer) {
    const auto take = [this](usb::Status status, ByteView payload, std::chrono::microseconds time) {
      since_frame_ += time;
      if (status == usb::Status::ok) {
        assembler_.take(payload);
      } else {
        assembler_.spoil("a packet had a bus error");
        why_no_frame_ = fmt::format("a packet failed because of this: {}", describe(status));
      }
    };
    if (is_bulk()) {
      take(transfer.status, transfer.data, std::chrono::milliseconds(1));
    }
    ByteView rest = transfer.data;
    for (const usb::IsoPacket& packet : transfer.packets) {
      take(transfer.status == usb::Status::ok ? packet.status : transfer.status,
           rest.first(packet.actual_length), usb::frame_period(usb::Speed::high));
      rest = rest.subspan(packet.actual_length);
    }
  }

  bool decode(UvcAssembler::Frame frame, Picture& picture) {
    std::string flaw(frame.flaw);
    try {
      if (flaw.empty()) {
        picture = decode_uvc_frame(mode_.format, mode_.size, frame.bytes);
        return true;
      }
    } catch (const CameraError& error) {
      flaw = error.what();
    }
    losses_ = {losses_.count + 1, flaw};
    why_no_frame_ = "bad frames were dropped, the last because " + flaw;
    return false;
  }

  std::unique_ptr<Client> client_;
  UvcCapabilities capabilities_;
  UvcMode mode_;
  StreamParameters agreed_;
  usb::AlternateSummary alternate_;
  UvcAssembler assembler_;
  /// In stream time.
  std::chrono::microseconds since_frame_{0};
  std::string why_no_frame_ = "the camera sends nothing, as when it has lost its settings";
  Losses losses_;
};

}  // namespace

std::unique_ptr<FrameSource> open_uvc_camera(std::unique_ptr<Client> client,
                                             const StreamRequest& request) {
  return std::make_unique<UvcCamera>(std::move(client), request);
}

}  // namespace ovcam::host
