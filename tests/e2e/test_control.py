"""The HTTP API: its routes, and its effect on the USB side."""

import itertools
import json

import numpy as np
import pytest

from control_client import controlled, description
from playing import EPIPE, scenario_file, start_small_stream, status_of, trace_of
from program import ovcam, serve
from usbip_client import Camera

BARS = [(191, 191, 191), (191, 191, 0), (0, 191, 191), (0, 191, 0), (191, 0, 191), (191, 0, 0),
        (0, 0, 191), (0, 0, 0)]


def assert_shows_bars(picture):
    height, width, _ = picture.shape
    assert np.abs(picture[height // 2, width // 16::width // 8] - BARS).max() <= 12


@pytest.fixture(scope="module")
def idle():
    with controlled(name="two bars", cameras=2, scene="color-bars") as server:
        yield server.api


def test_the_openapi_file_has_exactly_the_routes_and_each_works():
    with controlled() as server, Camera(server.port) as camera:
        start_small_stream(camera)
        camera.frames(1)
        called = []
        for path, item in description()["paths"].items():
            for method in item.keys() - {"parameters"}:
                called.append(f"{method.upper()} {path}")
                operation = item[method]
                query = "&".join(f"{one['name']}={one['example']}"
                                 for one in operation.get("parameters", []) if one["in"] == "query")
                content = operation.get("requestBody", {}).get("content", {})
                examples = content.get("application/json", {}).get("examples", {}).values()
                for body in [json.dumps(example["value"]) for example in examples] or [None]:
                    target = path.format(busid="1-1", topic="faults") + "?" + query
                    assert server.api.request(method.upper(), target, body).status == 200, target
        assert sorted(called) == sorted(server.api.get("")["routes"])


def test_lists_are_those_of_the_command_line(idle):
    operation = description()["paths"]["/api/v1/list/{topic}"]["get"]
    topics = operation["parameters"][0]["schema"]["enum"]
    for topic in topics:
        assert idle.get(f"/list/{topic}") == json.loads(ovcam("list", topic, "--json").stdout)
    assert idle.get("/list/fault", 404)["error"].endswith(", ".join(topics))


def test_a_camera_without_a_host(idle):
    first, second = idle.get("/cameras")
    assert (first["busid"], second["busid"]) == ("1-1", "1-2")
    assert (first["attached"], first["streaming"], first["frames_sent"]) == (False, False, 0)
    assert all("1-2" in hint["command"] for hint in second["hints"])
    assert "attach one" in idle.get("/cameras/1-1/frame.png", 404)["error"]
    assert_shows_bars(idle.picture("scene"))


@pytest.mark.parametrize("method, target, status, words", [
    ("GET", "/api/v1/cameras/1-3", 404, "choose from 1-1, 1-2"),
    ("GET", "/api/v2", 404, "GET /api/v1 lists"),
    ("GET", "/../etc/passwd", 404, "no such route"),
    ("GET", "/api/v1/cameras/%ff%00", 404, "no camera"),
    ("GET", "/api/v1/cameras/1-1%2", 400, "hexadecimal"),
    ("GET", "/api/v1/cameras/1-1/events", 405, "takes POST"),
    ("DELETE", "/api/v1/cameras/1-1", 405, "takes GET"),
    ("GET", "/api/v1/events?kind=faults", 400, "fault, mistake"),
    ("GET", "/api/v1/events?kinds=fault", 400, "after, camera, kind"),
    ("GET", "/api/v1/events?after=-1", 400, "give a number"),
    ("GET", "/api/v1/events?camera=2-1", 404, "no camera '2-1'"),
])
def test_a_wrong_request_is_told_the_way_out(idle, method, target, status, words):
    reply = idle.request(method, target)
    assert reply.status == status and words in reply.body["error"]


def test_a_wrong_entry_gets_the_messages_of_check_and_changes_nothing(idle):
    for entry in ({"at": "2", "fault": "drop-packet"}, {"at": "1s", "light": 99}):
        problems = idle.post(entry, 400)["problems"]
        with scenario_file(entry) as path:
            lines = ovcam("check", path, status=2).stderr.splitlines()
        assert [line.split(": ", 1)[1] for line in lines] == [one["message"] for one in problems]
    for text in ("", "{", "[]", '{"light": 1, "button": "press"}', b"\xff\xfe\xfd"):
        assert idle.post(text, 400)["problems"]
    assert "post the fault first" in idle.post({"at": "1s", "clear": "all"}, 409)["error"]
    assert idle.get("/cameras/1-1/scenario")["timeline"] == []


def test_a_fault_is_in_force_when_its_post_returns_and_on_that_camera_alone():
    with controlled(cameras=2) as server, Camera(server.port) as other, \
            Camera(server.port, "1-2") as camera:
        for _ in range(10):
            state = server.api.post("{fault: control-stall, register: CID}", busid="1-2")
            assert [fault["fault"] for fault in state["active_faults"]] == ["control-stall"]
            assert (status_of(camera.read, 0x5F), status_of(other.read, 0x5F)) == (EPIPE, 0)
            assert server.api.post({"clear": "all"}, busid="1-2")["active_faults"] == []
            assert status_of(camera.read, 0x5F) == 0


def test_state_registers_and_picture_follow_the_stream():
    with controlled(scene="color-bars") as server, Camera(server.port) as camera:
        api = server.api
        start_small_stream(camera)
        count = len(camera.assembler.take(camera.packets(320)))
        state = api.state()
        assert state["attached"] and state["streaming"] and state["led"]
        assert state["frames_sent"] == state["host"]["frames_received"] == count > 0
        assert (state["time_ms"], state["format"]["width"]) == (320, 320)
        assert state["format"]["compression_ratio"] > 2
        assert state["host"]["bytes_received"] == state["bytes_sent"] > 0
        assert_shows_bars(api.picture("frame"))

        chips = api.get("/cameras/1-1/registers")
        bridge, sensor = ({one["address"]: one for one in chips[chip]["registers"]}
                          for chip in ("bridge", "sensor"))
        assert bridge[0x78]["fields"] == {"UV_EN": 1, "Y_EN": 1, "CE_EN": 1}
        assert (sensor[0x12]["name"], sensor[0x12]["value"]) == ("Common A", 0x24)

        api.post({"fault": "drop-packets", "count": 1, "only": "data"})
        camera.packets(320)
        assert api.state()["host"]["frames_discarded"] > 0


@pytest.mark.parametrize("compressed, settings", [
    (False, "18=00"), (True, "79=00"), (True, "80=32 a0=32"), (True, "31=09")],
    ids=["raw 4:2:2", "no tables", "other tables", "no packet numbers"])
def test_the_picture_is_decoded_as_its_driver_would(compressed, settings):
    with controlled(scene="color-bars") as server, Camera(server.port) as camera:
        camera.start_up()
        camera.start_stream(320, 240, compressed, bridge=settings)
        camera.packets(480)
        assert_shows_bars(server.api.picture("frame"))


def test_the_event_stream_is_the_trace(tmp_path):
    trace = tmp_path / "trace.jsonl"
    with controlled(cameras=2, options=["--trace", trace]) as server:
        api = server.api
        with Camera(server.port) as camera:
            start_small_stream(camera)
            camera.frames(2)
        with api.events() as past, api.events("?after=now&camera=1-2&kind=fault,usb") as chosen:
            seen = list(itertools.takewhile(lambda event: event.get("event") != "detach", past))
            api.post({"fault": "sccb-nack"})
            api.post({"light": 0.5}, busid="1-2")
            api.post({"fault": "sccb-busy"}, busid="1-2")
            assert next(chosen)["fault"] == "sccb-busy"
            assert next(past)["fault"] == "sccb-nack"
        with api.events("?after=0", {"Last-Event-ID": "7"}) as resumed:
            assert next(resumed) == seen[7]
    lines = map(json.loads, trace.read_text().splitlines())
    assert len(seen) > 100
    assert seen == [{**line, "_id": n + 1, "_type": "message"}
                    for n, line in zip(range(len(seen)), lines)]
    assert [line["light"] for line in trace_of(trace, "timeline")] == [0.5]


def test_the_downloaded_scenario_replays_the_run_byte_for_byte(tmp_path):
    steps = [
        [{"clear": "all"}, {"scene": "zone-plate", "fade": "100ms"}],
        [{"at": {"write": 0x55}, "fault": "stream-stall"}],  # that write is past, so it waits on
        [{"fault": "corrupt-packets", "probability": 0.2}, {"light": 0.5}],
        [{"clear": "corrupt-packets"}, {"clear": "sccb-nack"}, {"button": "press", "for": "50ms"}],
        [{"at": "580ms", "fault": "packet-error", "for": "9ms"}, {"at": "1ms", "scene": "noise"}],
        [{"fault": "dead-pixels"}, {"at": "690ms", "clear": "all"}],
    ]

    def run(server, busid, post):
        post({"fault": "control-wrong-value", "register": 0x5F, "count": 1})
        with Camera(server.port, busid) as camera:
            seen = [camera.read(0x5F)]
            start_small_stream(camera)
            for entries in steps:
                for entry in entries:
                    post(entry)
                seen += camera.packets(128)
        return seen

    with controlled({"at": "30ms", "fault": "drop-packets", "count": 2}, cameras=2) as server:
        live = run(server, "1-2", lambda entry: server.api.post(entry, busid="1-2"))
        assert live != run(server, "1-1", lambda entry: None)
        (tmp_path / "replay.json").write_text(json.dumps(server.api.get("/cameras/1-2/scenario")))
    with serve(tmp_path / "replay.json") as server:
        assert run(server, "1-1", lambda entry: None) == live
