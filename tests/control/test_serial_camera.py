"""The HTTP API of the serial camera."""

import json
import time

from control_client import controlled_serial
from serial_client import (GET_PICTURE, INITIAL, JPEG, Client, bar_error, djpeg, raw_pixels,
                           serial_camera)


def test_state_registers_events_and_picture_follow_the_client():
    with controlled_serial("--scene", "color-bars") as camera:
        api = camera.api
        state = api.state()
        assert (state["link"], state["bridge"], state["attached"]) == ("serial", "ov528", False)
        assert "cannot have" in api.post({"fault": "drop-packets"}, 400)["error"]
        api.get("/cameras/1-1/frame.png", 404)
        with Client(camera.port) as client, api.events("?kind=frame") as events:
            client.sync().command(INITIAL, 0, JPEG, 0, 5)
            sent = client.jpeg()
            assert abs(api.picture("frame") - djpeg(sent)).mean() < 1
            assert next(events)["bytes"] == len(sent)
            state = api.state()
            assert state["attached"] and state["frames_sent"] == 1
            assert (state["format"]["name"], state["format"]["width"]) == ("JPEG", 320)
            assert state["host"]["bytes_received"] > len(sent)

            client.command(INITIAL, 0, 6, 3, 0)
            sent = raw_pixels(client.raw(), 6, 160, 120)
            assert abs(api.picture("frame") - sent).max() <= 3 and bar_error(sent) <= 20

            api.post({"fault": "not-ready"})
            assert client.ask(GET_PICTURE, 2) == 0x0F
        bridge = api.get("/cameras/1-1/registers")["bridge"]
        assert bridge["chip"] == "ov528"
        assert any(one["value"] != one["reset"] for one in bridge["registers"])


def test_a_watched_run_replays_at_any_speed(tmp_path):
    entries = [{"scene": "bouncing-ball"}, {"light": 0.5}, {"fault": "corrupt-jpeg", "count": 1}]

    def run(port, steer):
        with Client(port) as client:
            pictures = [client.sync().jpeg()]
            for entry in entries:
                client.command(INITIAL, 0, JPEG, 0, 5)  # all commands so far have been taken
                steer(entry)
                pictures.append(client.jpeg())
        return pictures

    with controlled_serial() as camera:
        def steer(entry):
            time.sleep(0.1)  # which the replay does not
            camera.api.post(entry)
            camera.api.picture("scene")

        live = run(camera.port, steer)
        (tmp_path / "replay.json").write_text(json.dumps(camera.api.get("/cameras/1-1/scenario")))
    with serial_camera(tmp_path / "replay.json") as camera:
        assert run(camera.port, lambda entry: None) == live
