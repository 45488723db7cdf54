#include "runner/vm/exercise/host_link.hpp"

#include <array>

#include <poll.h>

#include "protocol/socket.hpp"
#include "runner/vm/agent/system.hpp"
#include "runner/vm/link/archive.hpp"
#include "runner/vm/link/services.hpp"
#include "support/error.hpp"

namespace ovcam::vm {

HostLink HostLink::connect() {
  HostLink link;
  link.socket_ = connect_to(LocalAddress(std::string(1, '\0').append(exercise_socket)));
  if (!link) {
    throw InputError("--record works only in a guest of `ovcam vm`");
  }
  // It then tells of a frame before vhci-hcd's sender can ask the camera for more.
  agent::set_priority(0, agent::Priority::exercise);
  return link;
}

void HostLink::begin_stream(int device, StreamRecord::Phase phase) {
  device_ = device;
  phase_ = phase;
}

void HostLink::note_call(std::string_view call) {
  send(ExerciseMessage::Type::call, call);
}

bool HostLink::wait_for_frame(const FileDescriptor& video) {
  std::array<pollfd, 2> watched = {{{video.get(), POLLIN, 0}, {socket_.get(), POLLIN, 0}}};
  if (!socket_) {
    return ::poll(watched.data(), 1, std::chrono::milliseconds(frame_patience).count()) > 0;
  }
  send(ExerciseMessage::Type::waiting);
  while (::poll(watched.data(), watched.size(), -1) < 0 || watched[0].revents == 0) {
    // The answer to an earlier wait may have crossed its frame.
    if (watched[1].revents != 0 &&
        read_message<CameraState>(socket_).value_or(CameraState{last_number_}).number ==
            last_number_) {
      return false;
    }
  }
  send(ExerciseMessage::Type::has_frame);
  return true;
}

std::optional<CameraState> HostLink::camera_state() {
  send(ExerciseMessage::Type::question);
  std::optional<CameraState> state;
  while (socket_ && (state = read_message<CameraState>(socket_)) && state->number != last_number_) {
  }
  return state;
}

void HostLink::send_record(StreamRecord record) {
  if (socket_) {
    write_message(socket_, ExerciseMessage{.type = ExerciseMessage::Type::record,
                                           .record = std::move(record)});
    camera_state();
  }
}

void HostLink::send(ExerciseMessage::Type type, std::string_view call) {
  if (socket_) {
    write_message(socket_,
                  ExerciseMessage{type, ++last_number_, std::string(call), {device_, phase_}});
  }
}

}  // namespace ovcam::vm
