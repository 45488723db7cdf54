// Where the guest's agent tells a command which video node belongs to which camera.
#pragma once

namespace ovcam::vm {

/// A folder with a link to each camera's capture node, named as its bus ID.
inline constexpr const char* camera_links = "/dev/ovcam";
/// A shell script that exports OVCAM_VIDEO and OVCAM_VIDEOS.
inline constexpr const char* video_variables = "/dev/ovcam/.variables";

}  // namespace ovcam::vm
