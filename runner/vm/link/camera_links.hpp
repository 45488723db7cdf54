// Where the guest's agent tells a command which video node belongs to which camera.
#pragma once

namespace ovcam::vm {

/// A folder with a link to each camera's capture node, named as its bus ID.
inline constexpr const char* camera_links = "/dev/ovcam";
/// Before a bus ID, it names a link in that folder to the camera's USB device in sysfs.
inline constexpr const char* usb_link_prefix = ".usb-";

}  // namespace ovcam::vm
