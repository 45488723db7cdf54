#include "runner/rig.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "protocol/socket.hpp"
#include "protocol/usbip/codec.hpp"
#include "support/error.hpp"

namespace ovcam::runner {
namespace {

control::Hint capture_hint(const std::string& from) {
  return {"take a picture", fmt::format("ovcam capture --from {} -o picture.png", from)};
}

control::Hint stream_hint(const std::string& from) {
  return {"stream for a while, with no root",
          fmt::format("ovcam capture --from {} --frames 900 -o /dev/null", from)};
}

/// What to type to get a host on the camera `busid` of the USB/IP server at `address`.
std::vector<control::Hint> usb_hints(const Address& address, const std::string& busid) {
  const Address server = reachable(address);
  const std::string port_option =
      server.port == usbip::default_port ? "" : fmt::format(" --tcp-port {}", server.port);
  const std::string from = server.text() + (busid == "1-1" ? "" : " --busid " + busid);
  return {
      capture_hint(from),
      stream_hint(from),
      {"attach to Linux", fmt::format("sudo modprobe vhci-hcd && sudo usbip{} attach -r {} -b {}",
                                      port_option, server.host, busid)}};
}

std::optional<Address> tcp_address_of(const std::string& serial_port) {
  if (!serial_port.starts_with(serial::tcp_scheme)) {
    return std::nullopt;
  }
  return reachable(Address::parse(serial_port.substr(serial::tcp_scheme.size())));
}

std::vector<control::Hint> serial_hints(const std::string& port) {
  if (const std::optional<Address> address = tcp_address_of(port)) {
    const std::string from = std::string(serial::tcp_scheme) + address->text();
    return {capture_hint(from),
            stream_hint(from),
            {"give it to QEMU", "-serial tcp:" + address->text()}};
  }
  const std::string from = port.find('/') == std::string::npos ? "./" + port : port;
  return {capture_hint(from), stream_hint(from)};
}

bool cuts_cable(const scenario::Scenario& scenario) {
  return std::ranges::any_of(scenario.timeline, [](const scenario::Entry& entry) {
    const auto* fault = std::get_if<faults::FaultSpec>(&entry.action);
    return fault != nullptr && fault->type->needs == emulator::SeamKind::cable;
  });
}

}  // namespace

Rig::Rig(scenario::Scenario scenario, const RigOptions& options,
         const std::function<void(Cameras)>& before_serving)
    : scenario_(std::make_shared<const scenario::Scenario>(std::move(scenario))),
      control_(options.control) {
  for (int index = 0; index < scenario_->cameras; ++index) {
    cameras_.push_back(std::make_unique<camera::Camera>(scenario_, index));
  }
  // It comes after the ports are taken: a second start by mistake must fail before it empties the
  // files that the first is writing.
  const auto follow = [&] {
    recorders_.emplace(options);
    for (const auto& camera : cameras_) {
      recorders_->follow(*camera);
    }
    if (before_serving) {
      before_serving(cameras_);
    }
    control_.serve(cameras_, hints_);
  };
  if (scenario_->camera.link() == emulator::LinkKind::serial) {
    serve_serial(options, follow);
  } else if (options.in_process) {
    follow();
  } else {
    serve_usb(options, follow);
  }
}

std::map<std::string, std::string> Rig::environment() const {
  std::map<std::string, std::string> variables = control_.environment();
  std::vector<std::string> busids;
  busids.reserve(cameras_.size());
  for (const auto& camera : cameras_) {
    busids.push_back(camera->name());
  }
  variables["OVCAM_BUSID"] = busids.front();
  variables["OVCAM_BUSIDS"] = fmt::to_string(fmt::join(busids, " "));
  if (!server_) {
    variables["OVCAM_SERIAL"] = serial_ports_.front();
    variables["OVCAM_SERIALS"] = fmt::to_string(fmt::join(serial_ports_, " "));
  }
  if (const auto place = server_ ? address() : tcp_address_of(serial_ports_.front())) {
    variables["OVCAM_HOST"] = place->host;
    variables["OVCAM_PORT"] = std::to_string(place->port);
  }
  return variables;
}

void Rig::wait_until_detached(std::chrono::milliseconds patience) {
  if (server_) {
    server_->wait_until_detached(patience);
  }
}

bool Rig::finish() {
  if (server_) {
    server_->stop();
  }
  for (serial::Server& server : serial_servers_) {
    if (!server.stop()) {
      camera_failed_ = true;
    }
  }
  control_.stop();
  return recorders_->finish() && !camera_failed_;
}

void Rig::serve_usb(const RigOptions& options, const std::function<void()>& follow) {
  std::vector<usb::Device*> devices;
  devices.reserve(cameras_.size());
  for (const auto& camera : cameras_) {
    devices.push_back(&camera->usb());
  }
  ListeningSocket socket = listen_on(options.listen, "--listen");
  std::optional<ListeningSocket> usbredir;
  if (options.usbredir) {
    usbredir_address_ = usbredir.emplace(listen_on(*options.usbredir, "--usbredir")).address;
  }
  hints_ = [usbip = socket.address, usbredir = usbredir_address_](const std::string& busid) {
    std::vector<control::Hint> hints = usb_hints(usbip, busid);
    if (usbredir) {
      const Address server = reachable(*usbredir);
      hints.push_back(
          {"give it to QEMU",
           fmt::format("-device qemu-xhci -chardev socket,id=camera,host={},port={},nodelay=on "
                       "-device usb-redir,chardev=camera",
                       server.host, server.port)});
    }
    return hints;
  };
  follow();
  server_.emplace(
      std::move(socket),
      server::Server::Options{
          .pace = options.pace,
          .speed = options.speed.value_or(1),
          .observer_of = std::bind_front(&Rig::transfer_observer, this),
          .on_device_failure = [this](const auto&, const auto&) { camera_failed_ = true; }},
      std::move(devices));
  if (usbredir) {
    server_->accept_usbredir(std::move(*usbredir));
  }
}

void Rig::serve_serial(const RigOptions& options, const std::function<void()>& follow) {
  serial::Wiring wiring = options.serial.wiring(options.pace != Pace::fast);
  SerialOptions place = options.serial;
  if (!place.link && !place.listen && cuts_cable(*scenario_)) {
    // A pseudo-terminal may come back under another number.
    place.link = link_folder_.emplace().path() / "camera";
  }
  auto ports = place.open_ports(scenario_->cameras);
  std::map<std::string, std::string> port_of_camera;
  for (std::size_t index = 0; index < ports.size(); ++index) {
    port_of_camera[cameras_[index]->name()] = serial_ports_.emplace_back(ports[index]->name());
  }
  hints_ = [port_of_camera](const std::string& name) {
    return serial_hints(port_of_camera.at(name));
  };
  follow();
  for (std::size_t index = 0; index < ports.size(); ++index) {
    wiring.latency_timer =
        cameras_[index]->scenario().camera.latency_timer.value_or(serial::Duration{0});
    serial_servers_.emplace_back(std::move(ports[index]), cameras_[index]->serial(), wiring);
  }
}

}  // namespace ovcam::runner
