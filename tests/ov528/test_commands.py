"""serial, run, capture, check and list with a serial camera, and its trace."""

import json
import pathlib
import sys

import numpy as np
import pytest
from PIL import Image

from playing import scenario_file, trace_of
from program import ROOT, ovcam
from serial_client import INITIAL, JPEG, Client, bar_error, serial_camera

SERIAL = {"bridge": "ov528"}


def python(code):
    return ["--", sys.executable, "-B", "-c",
            f"import os, sys; sys.path[:0] = [{str(ROOT / 'tests/e2e')!r}]\n"
            f"from serial_client import *\n{code}"]


def pixels(path):
    return np.asarray(Image.open(path), float)


@pytest.mark.parametrize("options", [[], ["--listen", "0"]])
def test_run_passes_the_ports_and_judges_the_client(options):
    expect = {"frames_sent": 1, "attaches": 1, "driver_mistakes": 0, "stream_stopped": True,
              "led_off": True, "registers": {"HPL": 0xA0}, "sensor_registers": {"0x13": 0x21}}
    with scenario_file(camera={**SERIAL, "dialect": "ucam3"}, cameras=2, expect=expect) as path:
        done = ovcam("run", path, "--clock", "fast", *options, *python(
            "ports = os.environ['OVCAM_SERIALS'].split()\n"
            "assert ports[0] == os.environ['OVCAM_SERIAL'] != ports[1]\n"
            "for port in ports: Client(port).sync().jpeg(first_id=1)"))
    assert done.stdout.startswith("PASS")


def test_run_names_a_clients_mistake():
    with scenario_file(camera=SERIAL, expect={"driver_mistakes": 0}) as path:
        done = ovcam("run", path, *python("Client(os.environ['OVCAM_SERIAL']).sync().ask(4, 1)"),
                     status=1)
    assert "no-snapshot: NAK 0f to Get Picture: no snapshot is stored; send Snapshot" in done.stdout


@pytest.mark.parametrize("options, size", [
    (["--dialect", "c328"], (640, 480)), (["--dialect", "c328", "--size", "80x64"], (80, 64)),
    (["--dialect", "grove", "--size", "160x120"], (160, 120)),
    (["--dialect", "ucam", "--uncompressed", "--size", "640x480"], (640, 480)),
    (["--dialect", "ucam2", "--uncompressed"], (160, 120)), (["--dialect", "ucam3"], (640, 480)),
])
def test_capture(tmp_path, options, size):
    done = ovcam("capture", "--scene", "color-bars", *options, "-o", tmp_path / "bars.png")
    assert "warning" not in done.stderr
    assert pixels(tmp_path / "bars.png").shape[1::-1] == size
    assert bar_error(pixels(tmp_path / "bars.png")) <= 20


def test_capture_from_a_port(tmp_path):
    with serial_camera("--scene", "color-bars", "--link", tmp_path / "camera"):
        ovcam("capture", "--from", "camera", "-o", "bars.png", cwd=tmp_path)
    assert bar_error(pixels(tmp_path / "bars.png")) <= 20


def test_a_capture_repeats_and_outlasts_faults(tmp_path):
    faults = ["not-ready", "checksum-mismatch", "header-error-lock", "missing-eoi"]
    timeline = [{"at": {"frame": frame}, "fault": fault, "count": 1}
                for frame, fault in enumerate(faults)]
    with scenario_file(*timeline, camera={**SERIAL, "sensor": "ov6620"}) as path:
        for name in "ab":
            done = ovcam("capture", path, "--frames", 6, "-o", tmp_path / f"{name}.y4m")
    assert "bad frames dropped: 3" in done.stderr
    assert (tmp_path / "a.y4m").read_bytes() == (tmp_path / "b.y4m").read_bytes()
    report = json.loads(ovcam("verify", tmp_path / "a.y4m", "--json", status=1).stdout)
    assert [report[key] for key in ("frames", "missing", "repeated", "damaged")] == [6, 1, 0, 0]


def test_a_capture_that_fails_says_why(tmp_path):
    with scenario_file({"at": "attach", "fault": "checksum-mismatch", "package": 1},
                       camera=SERIAL) as path:
        done = ovcam("capture", path, "-o", tmp_path / "none.png", status=1)
    assert "package 1 kept a wrong verify code" in done.stderr
    pathlib.Path(tmp_path, "file").write_text("mine")
    done = ovcam("capture", "--from", tmp_path / "file", "-o", tmp_path / "none.png", status=1)
    assert "it is no terminal" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "mine")]


@pytest.mark.parametrize("arguments, hint", [
    ("serve serial.json", "use `ovcam serial`"), ("vm serial.json", "use `ovcam serial`"),
    ("serial usb.json", "camera: {bridge: ov528}"),
    ("run usb.json --link x -- true", "leave out --link"),
    ("run serial.json --pcap x -- true", "--trace"),
    ("run serial.json --clock free -- true", "paced or fast"),
    ("serial --dialect c329", "ucam3"), ("serial --bus 4-wire", "--listen"),
    ("serial --listen 0 --bus 4-wire --baud 9600", "1000000"),
    ("serial --listen 0 --link x", "one of them"), ("serial --link no/such/folder", "another path"),
    ("capture --dialect c328 --size 100x100 -o x.png", "320x240"),
    ("capture --dialect ucam2 --size 80x64 -o x.png", "another --size"),
    ("capture --dialect grove --size 160x128 -o x.png", "another --size"),
    ("capture --dialect c328 --busid 1-1 -o x.png", "leave out --busid"),
    ("capture --from ./port --dialect c328 -o x.png", "`ovcam serial`"),
])
def test_bad_usage_shows_the_way_out(tmp_path, arguments, hint):
    (tmp_path / "serial.json").write_text(json.dumps({"camera": SERIAL}))
    (tmp_path / "usb.json").write_text("{}")
    assert hint in ovcam(*arguments.split(), cwd=tmp_path, status=2).stderr
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("camera, fault, hint", [
    (SERIAL, "drop-packets", "the ov528 cannot have 'drop-packets'"),
    ({}, "slow-sync", "set the camera's bridge to ov528"),
    ({**SERIAL, "dialect": "ucam4"}, "slow-sync", "dialect"),
    ({**SERIAL, "custom_id": 1}, "slow-sync", "needs a USB bridge"),
    ({**SERIAL, "first_package_id": 2}, "slow-sync", "first_package_id"),
    ({"first_package_id": 1}, "unplug", "sends no packages"),
])
def test_check_refuses_what_the_bridge_cannot_have(camera, fault, hint):
    with scenario_file({"at": "1s", "fault": fault}, camera=camera) as path:
        assert hint in ovcam("check", path, status=2).stderr


def test_check_prints_the_camera_and_list_names_its_dialects():
    camera = {**SERIAL, "sensor": "ov7620", "optics": "ideal", "dialect": "ucam2",
              "first_package_id": 1}
    with scenario_file(camera=camera) as path:
        assert json.loads(ovcam("check", "--print", path).stdout)["camera"] == camera
    assert "[c328, grove, ucam, ucam2, ucam3]" in ovcam("list", "cameras").stdout


def test_options_replace_the_scenarios_dialect():
    with scenario_file(camera={**SERIAL, "dialect": "grove"}) as path, \
            serial_camera(path, "--dialect", "c328", "--first-package-id", 1) as running, \
            Client(running.port) as client:
        client.sync().command(INITIAL, 0, JPEG, 0, 1)
        assert client.jpeg(first_id=1).startswith(b"\xff\xd8")


def test_the_trace_shows_the_firmware_working_the_chip(tmp_path):
    trace = tmp_path / "trace.jsonl"
    with serial_camera("--trace", trace) as running, Client(running.port) as client:
        client.sync().command(INITIAL, 0, JPEG, 0, 5)
        length = len(client.jpeg())

    def summary(line):
        return tuple(line[key] for key in ("event", "name", "bytes", "value") if key in line)

    story = iter(summary(json.loads(line)) for line in trace.read_text().splitlines())
    for step in [("attach",), ("SCCW", 0x42), ("Common A", 0x80),
                 ("command", "SYNC", "aa 0d 00 00 00 00"), ("UBR", 0x0F),
                 ("reply", "ACK and SYNC", "aa 0e 0d 00 00 00 aa 0d 00 00 00 00"),
                 ("command", "Initial", "aa 01 00 07 00 05"), ("HPL", 80), ("VPL", 60),
                 ("JPQTW", 16), ("JPC", 0x9F), ("JPC", 0xBE), ("LJPES", length // 4 % 256),
                 ("CHC", 0x04), ("sent", length)]:
        assert step in story
    assert trace_of(trace, "sccb") and not trace_of(trace, "mistake") + trace_of(trace, "notice")
