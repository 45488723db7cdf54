"""The sensors and the timeline's light, seen through the bridge and libv4l's decoder."""

import numpy as np
import pytest

from playing import attached
from usbip_client import decode_with_libv4l

GREY = {"source": "solid", "color": "#808080"}


def stream(camera, count, **settings):
    camera.start_up()
    camera.start_stream(320, 240, **settings)
    return [decode_with_libv4l(frame) for frame in camera.frames(count)]


@pytest.mark.parametrize("sensor", ["ov7610", "ov7110", "ov7620", "ov7620ae", "ov6620"])
def test_the_first_frame_shows_the_scene(sensor):
    scene = {"source": "solid", "color": "#c87828"}
    with attached(scene=scene, camera={"sensor": sensor}) as camera:
        planes = stream(camera, 1)[0]
    expected = (135, 128, 128) if sensor == "ov7110" else (135, 75, 175)
    for plane, level in zip(planes, expected):
        assert np.abs(plane.astype(int) - level).max() <= 1


def test_exposure_recovers_from_a_dimmed_light():
    with attached({"at": "100ms", "light": 0.25}, scene=GREY) as camera:
        levels = [round(y.mean()) for y, _, _ in stream(camera, 26)]
        assert camera.sensor_read(0x10) == 0xFF
    darkest = levels.index(min(levels))
    assert abs(levels[darkest] - 32) <= 1
    assert levels[0] == levels[-1] == 128
    assert levels[darkest:] == sorted(levels[darkest:]) and levels[darkest + 3] < 110


@pytest.mark.parametrize("sensor, banded", [("", True), ("2D=97", True), ("2D=97 2A=84", False)])
def test_only_the_matching_filter_removes_the_bands_of_50_hz(sensor, banded):
    with attached({"at": "attach", "light": {"flicker": 50}}, scene=GREY) as camera:
        y, _, _ = stream(camera, 1, sensor=sensor)[0]
    assert np.ptp(y) > 15 if banded else np.ptp(y) <= 1
