"""The runner's own way of attaching cameras causes no failure."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import time

import pytest

from guest import HERE, PATIENCE, descendants, run_scripts
from program import OVCAM

LIBUSB = f"/usr/bin/python3 -I {shlex.quote(str(HERE / 'libusb_program.py'))}"
DRIVER = "/sys/bus/usb/drivers/ov519"
FUNCTIONS = """
wait_until() { until "$@"; do sleep 0.1; done; }
start_stream() {
  rm -f /tmp/frames
  v4l2-ctl --stream-mmap --stream-to=/tmp/frames &
  wait_until test -s /tmp/frames
}
end_stream() { kill $! || true; wait; }
"""


def patched_endpoint(offset, value):
    return ({"timeline": [{"at": "attach", "fault": "patch-descriptor", "descriptor": "endpoint",
                           "offset": offset, "value": value}], "expect": {"attaches": 1}},
            "timeout 3 v4l2-ctl --stream-mmap --stream-count=1 || true\ntest -e /dev/video0")


JOBS = {
    "unbind": ({"expect": {"attaches": 1}}, FUNCTIONS + f"""
        for round in 1 2 3; do
          start_stream
          echo 1-1:1.0 >{DRIVER}/unbind
          end_stream
          echo 1-1:1.0 >{DRIVER}/bind
        done"""),
    "reset": ({"expect": {"attaches": 1}}, FUNCTIONS + f"""
        start_stream
        {LIBUSB} reset
        end_stream"""),
    # The driver has set the camera up, so it sends full packets to the program too.
    "libusb": ({"expect": {"attaches": 1}}, FUNCTIONS + f"""
        start_stream
        {LIBUSB} stream
        end_stream
        {LIBUSB} stream"""),
    "other-address": patched_endpoint(2, 0x82),
    # Another server's camera of the same name is unplugged, while ours is detached.
    "other-server": ({"expect": {"attaches": 1}}, FUNCTIONS + f"""
        usbip detach -p 0
        wait_until test ! -e /dev/video0
        {shlex.quote(str(OVCAM))} serve --listen 127.0.0.1:3240 &
        wait_until usbip attach -r 127.0.0.1 -b 1-1
        wait_until test -e /dev/video0
        kill $!
        wait_until test ! -e /dev/video0
        sleep 2
        test ! -e /dev/video0"""),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    return run_scripts(tmp_path_factory.mktemp("attachment"), JOBS)


@pytest.mark.parametrize("name, log_line, count", [
    ("unbind", "probing", 4),
    ("reset", "reset full-speed USB device", 1),
    ("libusb", "probing", 1),
    ("other-address", "USB disconnect", 0),
    ("other-server", "USB disconnect", 2)])
def test_the_guest_comes_through(cases, name, log_line, count):
    assert len(re.findall(log_line, cases[name].check().output)) == count


def test_a_guest_needs_no_usbip_program_and_is_not_frozen_while_the_host_holds_it_up(tmp_path):
    # Programs are also looked for in /usr/sbin, so one that fails stands in for a missing one.
    os.symlink(shutil.which("false"), tmp_path / "usbip")
    with subprocess.Popen([OVCAM, "vm", "--", "sh", "-c", "echo ready; read _; ls /dev/video0"],
                          env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            qemu, = (int(child) for child, line in descendants(process.pid).items()
                     if line.startswith("qemu-system"))
            os.kill(qemu, signal.SIGSTOP)
            time.sleep(25)  # the kernel's own detectors allow 20 s and 21 s
            os.kill(qemu, signal.SIGCONT)
            output, errors = process.communicate("\n", PATIENCE)
        finally:
            process.kill()
    assert (process.returncode, output) == (0, "/dev/video0\n"), errors
