"""Run in this folder: ovcam vm --bridge uvc --control 127.0.0.1:0 -- pytest"""

import pytest

from capture_service import CaptureService


@pytest.fixture
def service(camera):
    running = CaptureService(camera.device)
    try:
        wait_until(running, lambda: running.status == "live")
        yield running
    finally:
        running.stop()


def wait_until(service, condition):
    with service.changed:
        assert service.changed.wait_for(condition, timeout=60), f"it is {service.status}"


def test_a_stall_is_reported_and_the_stream_goes_on(camera, service):
    with camera.fault("stream-stall"):
        wait_until(service, lambda: service.status == "stalled")
    wait_until(service, lambda: service.status == "live")


def test_the_service_reconnects_after_an_unplug(camera, service):
    with camera.fault("unplug"):
        wait_until(service, lambda: service.status == "disconnected")
    wait_until(service, lambda: service.status == "live")


def test_the_brightness_follows_the_scene(camera, service):
    camera.set_scene({"source": "solid", "color": "black"})
    wait_until(service, lambda: service.brightness < 30)
    camera.set_scene({"source": "solid", "color": "white"})
    wait_until(service, lambda: service.brightness > 220)
