#include "runner/vm/exercise/host_link.hpp"

#include <array>

#include <poll.h>

#include "protocol/socket.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/services.hpp"
#include "support/error.hpp"

namespace ovcam::vm {

using MessageType = ExerciseMessage::Type;

HostLink::HostLink(bool connects) {
  if (!connects) {
    return;
  }
  socket_ = connect_to(LocalAddress(std::string(1, '\0').append(exercise_socket)));
  if (!socket_) {
    throw InputError("--record works only in a guest of `ovcam vm`");
  }
  // It then tells of a frame before vhci-hcd's sender can ask the camera for more.
  agent::set_priority(0, agent::Priority::exercise);
}

void HostLink::begin_step(int device, StreamRecord::Phase phase) {
  device_ = device;
  phase_ = phase;
}

void HostLink::note_call(std::string_view call) {
  send({.type = MessageType::call, .text = std::string(call)});
}

bool HostLink::wait_for_frame(const FileDescriptor& video) {
  std::array<pollfd, 2> watched = {{{video.get(), POLLIN, 0}, {socket_.get(), POLLIN, 0}}};
  if (!socket_) {
    return ::poll(watched.data(), 1, std::chrono::milliseconds(frame_patience).count()) > 0;
  }
  send({MessageType::waiting});
  while (::poll(watched.data(), watched.size(), -1) < 0 || watched[0].revents == 0) {
    // The answer to an earlier wait may have crossed its frame.
    if (watched[1].revents != 0 &&
        read_message<MonitorAnswer>(socket_).value_or(MonitorAnswer{last_number_}).number ==
            last_number_) {
      return false;
    }
  }
  send({MessageType::has_frame});
  return true;
}

std::optional<CameraState> HostLink::camera_state() {
  send({MessageType::question});
  const std::optional<MonitorAnswer> answer = await_answer();
  return answer ? std::optional(answer->camera) : std::nullopt;
}

void HostLink::begin_stream() {
  send({MessageType::stream_begins});
}

void HostLink::add_frame(VideoFrame frame) {
  send({.type = MessageType::frame, .frame = std::move(frame)});
}

void HostLink::add_pause() {
  send({MessageType::pause});
}

void HostLink::add_silence() {
  send({MessageType::silence});
}

void HostLink::add_absence() {
  send({MessageType::no_device});
}

void HostLink::add_failed_call(const std::string& text) {
  send({.type = MessageType::failed_call, .text = text});
}

StreamRecord HostLink::end_stream(StreamRecord record) {
  send({.type = MessageType::stream_ends, .record = std::move(record)});
  std::optional<MonitorAnswer> answer = await_answer();
  return std::move(answer ? answer->record : auditor_.record());
}

void HostLink::keep_record() {
  send({MessageType::keep_record});
  camera_state();
}

void HostLink::send(ExerciseMessage message) {
  message.number = ++last_number_;
  message.record.device = device_;
  message.record.phase = phase_;
  if (socket_) {
    write_message(socket_, std::move(message));
  } else {
    auditor_.take(message);
  }
}

std::optional<MonitorAnswer> HostLink::await_answer() const {
  std::optional<MonitorAnswer> answer;
  while (socket_ && (answer = read_message<MonitorAnswer>(socket_)) &&
         answer->number != last_number_) {
  }
  return answer;
}

}  // namespace ovcam::vm
