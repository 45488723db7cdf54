"""QEMU's own host controllers, under the guest's own drivers for them."""

import json
import re

import pytest

from guest import run_scripts, verify, vm
from program import ROOT

STAMPED = {"scene": {"source": "test-card", "stamp": True}}
STREAM = "v4l2-ctl --stream-mmap=32 --stream-count=20 --stream-to=frames.raw"
SUSPEND = """
    v4l2-ctl --stream-mmap=32 --stream-to=before.raw &
    until test -s before.raw; do sleep 0.1; done
    echo 0 >/sys/module/suspend/parameters/pm_test_delay
    echo devices >/sys/power/pm_test
    echo mem >/sys/power/state
    size=$(stat -c %s before.raw)
    until test "$(stat -c %s before.raw)" -gt $((size + 200000)); do sleep 0.1; done
    id -un >user"""


@pytest.fixture(scope="module")
def on_uhci(tmp_path_factory):
    return run_scripts(tmp_path_factory.mktemp("uhci"), {
        "stream": (STAMPED, STREAM),
        "bandwidth": ({"cameras": 2}, """
            v4l2-ctl --stream-mmap --stream-to=first.raw &
            until test -s first.raw; do sleep 0.1; done
            v4l2-ctl -d /dev/video1 --stream-mmap --stream-count=1 >second 2>&1 || true"""),
        "suspend": ({"timeline": [{"at": {"frame": 1}, "fault": "dead-pixels", "until": "reset"}]},
                    SUSPEND),
        "unplug": ({"timeline": [{"at": {"frame": 2}, "fault": "unplug", "for": "300ms"}]}, """
            timeout 5 v4l2-ctl --stream-mmap || true
            until test -s again; do
              v4l2-ctl --stream-mmap --stream-count=1 --stream-to=again || sleep 0.2
            done"""),
    }, "--controller", "uhci", "--timeout", "120")


def assert_streams(case, driver):
    assert f"new full-speed USB device number 2 using {driver}" in case.check().output
    report = verify(case.out / "frames.raw")
    assert report["frames"] == 20 and report["damaged"] < 10  # a busy machine makes QEMU lose some


def test_the_stock_driver_streams_on_uhci(on_uhci):
    assert_streams(on_uhci["stream"], "uhci_hcd")


@pytest.mark.parametrize("controller, driver", [("ohci", "ohci-pci"), ("xhci", "xhci_hcd")])
def test_it_streams_on_the_others(tmp_path, controller, driver):
    assert_streams(run_scripts(tmp_path, {"stream": (STAMPED, STREAM)}, "--controller",
                               controller)["stream"], driver)


def test_a_second_camera_finds_no_bandwidth_for_the_largest_packets(on_uhci):
    case = on_uhci["bandwidth"]
    assert "No space left on device" in case.text("second") or \
        "bandwidth not wide enough" in case.output


def test_a_resume_resets_the_port_and_the_stream_and_the_hosts_files_go_on(on_uhci):
    case = on_uhci["suspend"]
    assert [line["phase"] for line in case.trace("fault")][-1] == "end"
    assert case.text("user") == "root\n"


def test_an_unplugged_camera_comes_back(on_uhci):
    assert re.findall("probing|USB disconnect", on_uhci["unplug"].check().output) == [
        "probing", "USB disconnect", "probing"]


def test_the_routines_run_and_a_suspend_gets_a_real_controller(tmp_path):
    (tmp_path / "all.yaml").write_text(json.dumps(
        {"routines": ["threads", "close", "unbind", "reset"], **STAMPED}))
    done = vm("all.yaml", ROOT / "torture/routine-suspend-alone.yaml", "--reuse", "--out", ".",
              cwd=tmp_path)
    for words in ("until a close: 5", "until an unbind: 5", "until a reset: 5",
                  "across a suspend: 10"):
        assert f"/dev/video0 {words} frames" in done.stdout
    log = (tmp_path / "all/kernel.log").read_text()
    assert log.count("probing 05a9") == 3 and "reset full-speed USB device" in log
    log = (tmp_path / "routine-suspend-alone/kernel.log").read_text()
    assert "PM: suspend exit" in log and "using uhci_hcd" in log


@pytest.mark.parametrize("arguments, message", [
    (["--controller", "uhci", "--cameras", "3"], "has only 2 ports"),
    (["--controller", "ohci", "--bridge", "uvc"], "use --controller xhci"),
    (["--controller", "xhci", "--clock", "fast"], "needs the paced clock")])
def test_what_a_controller_cannot_take_is_refused(arguments, message):
    assert message in vm(*arguments, status=2).stderr
